package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.oauth.support.Proxies;
import java.lang.reflect.Method;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.springframework.aop.support.AopUtils;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.util.ReflectionUtils;

/**
 * Stands in for the application's store, and passes its calls on to a destination that can be
 * changed.
 */
public final class StoreProxy implements MethodInterceptor {

  private final OAuth2AuthorizationService original;
  private final OAuth2AuthorizationService proxy;
  private volatile OAuth2AuthorizationService destination;

  public StoreProxy(OAuth2AuthorizationService original) {
    this.original = original;
    this.destination = original;
    this.proxy = (OAuth2AuthorizationService) Proxies.around(original, this);
  }

  public OAuth2AuthorizationService original() {
    return original;
  }

  public OAuth2AuthorizationService proxy() {
    return proxy;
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
