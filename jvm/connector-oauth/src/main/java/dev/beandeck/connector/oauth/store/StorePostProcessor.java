package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.oauth.support.Proxies;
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

/** Puts a proxy in front of each store bean, so that its calls can later be redirected. */
public final class StorePostProcessor implements BeanPostProcessor {

  private final Map<Object, Redirect> redirects =
      Collections.synchronizedMap(new IdentityHashMap<>());

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof OAuth2AuthorizationService store)) {
      return bean;
    }
    var redirect = new Redirect(store);
    Object proxy = Proxies.around(store, redirect);
    redirects.put(proxy, redirect);
    return proxy;
  }

  /** Empty for a store that was created too early to be post-processed. */
  public Optional<Redirect> redirectOf(OAuth2AuthorizationService bean) {
    return Optional.ofNullable(redirects.get(bean));
  }

  public static final class Redirect implements MethodInterceptor {

    private final OAuth2AuthorizationService store;
    private volatile OAuth2AuthorizationService destination;

    private Redirect(OAuth2AuthorizationService store) {
      this.store = store;
      this.destination = store;
    }

    /** The application's own store, behind the proxy. */
    public OAuth2AuthorizationService store() {
      return store;
    }

    public void redirectTo(OAuth2AuthorizationService next) {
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
