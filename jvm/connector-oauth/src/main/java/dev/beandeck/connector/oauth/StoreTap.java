package dev.beandeck.connector.oauth;

import java.lang.reflect.Method;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.util.ReflectionUtils;

/** Puts a proxy in front of each store bean, through which its calls can later be diverted. */
final class StoreTap implements BeanPostProcessor {

  private final Map<Object, Diversion> diversions =
      Collections.synchronizedMap(new IdentityHashMap<>());

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof OAuth2AuthorizationService store)) {
      return bean;
    }
    var diversion = new Diversion(store);
    Object proxy = Proxies.around(store, diversion);
    diversions.put(proxy, diversion);
    return proxy;
  }

  /** Empty for a store that was made too early to be post-processed. */
  Optional<Diversion> diversionOf(OAuth2AuthorizationService bean) {
    return Optional.ofNullable(diversions.get(bean));
  }

  static final class Diversion implements MethodInterceptor {

    private final OAuth2AuthorizationService store;
    private volatile OAuth2AuthorizationService destination;

    private Diversion(OAuth2AuthorizationService store) {
      this.store = store;
      this.destination = store;
    }

    /** The application's own store, behind the proxy. */
    OAuth2AuthorizationService store() {
      return store;
    }

    void divertTo(OAuth2AuthorizationService next) {
      destination = next;
    }

    @Override
    public Object invoke(MethodInvocation call) throws Throwable {
      Method declared =
          ReflectionUtils.findMethod(
              OAuth2AuthorizationService.class,
              call.getMethod().getName(),
              call.getMethod().getParameterTypes());
      return declared == null
          ? call.proceed()
          : AopUtils.invokeJoinpointUsingReflection(destination, declared, call.getArguments());
    }
  }
}
