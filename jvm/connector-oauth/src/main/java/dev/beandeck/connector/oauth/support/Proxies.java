package dev.beandeck.connector.oauth.support;

import dev.beandeck.connector.Internals;
import java.lang.reflect.Field;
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
    // For a proxy of a class, this only turns off Spring's warning about each final method.
    factory.setOptimize(factory.isProxyTargetClass());
    factory.addAdvice(advice);
    return factory.getProxy(type.getClassLoader());
  }

  /**
   * A final setter, such as the JDBC store's {@code setAuthorizationRowMapper}, runs on the proxy
   * and not on the bean. This passes on what such setters have been given.
   */
  public static void passOnSettings(Object proxy, Object bean) {
    if (bean.getClass().isInstance(proxy)) {
      for (Field field : Internals.instanceFields(bean.getClass())) {
        // The proxy was made without a constructor, so its other fields are null.
        Object value = Internals.read(proxy, field);
        if (value != null
            && !field.getType().isPrimitive()
            && !Modifier.isFinal(field.getModifiers())) {
          Internals.write(bean, field, value);
        }
      }
    }
  }
}
