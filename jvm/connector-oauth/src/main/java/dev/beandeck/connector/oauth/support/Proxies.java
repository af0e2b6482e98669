package dev.beandeck.connector.oauth.support;

import java.lang.reflect.Modifier;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.framework.ProxyFactory;

/** Puts advice in front of an application's bean. */
public final class Proxies {
  private Proxies() {}

  /** The proxy is of the bean's class where it can be, for an application that injects by class. */
  public static Object around(Object bean, MethodInterceptor advice) {
    var factory = new ProxyFactory(bean);
    Class<?> type = bean.getClass();
    factory.setProxyTargetClass(!Modifier.isFinal(type.getModifiers()) && !type.isHidden());
    factory.addAdvice(advice);
    return factory.getProxy(type.getClassLoader());
  }
}
