package dev.beandeck.connector.resource;

import java.lang.reflect.Modifier;
import java.util.Optional;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.ReactiveJwtDecoder;

/**
 * Makes every {@code JwtDecoder} and {@code ReactiveJwtDecoder} bean check the list, after its own
 * validation.
 */
final class JwtDecoderPostProcessor implements BeanPostProcessor {
  private final ObjectProvider<RevokedTokens> tokens;

  JwtDecoderPostProcessor(ObjectProvider<RevokedTokens> tokens) {
    this.tokens = tokens;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    boolean reactive = bean instanceof ReactiveJwtDecoder;
    if (!reactive && !(bean instanceof JwtDecoder)) {
      return bean;
    }
    RevokedTokens revoked = tokens.getObject();
    var factory = new ProxyFactory(bean);
    factory.setProxyTargetClass(
        !Modifier.isFinal(bean.getClass().getModifiers()) && !bean.getClass().isHidden());
    // For a proxy of a class, this only turns off Spring's warning about each final method.
    factory.setOptimize(factory.isProxyTargetClass());
    factory.addAdvice(
        (MethodInterceptor)
            call -> {
              Object result = call.proceed();
              if (reactive && call.getMethod().getName().equals("decode")) {
                return ReactiveChecks.afterDecoding(result, revoked);
              }
              return result instanceof Jwt jwt ? checked(jwt, revoked) : result;
            });
    return factory.getProxy(bean.getClass().getClassLoader());
  }

  private static Jwt checked(Jwt jwt, RevokedTokens revoked) {
    revoked.readyFor(jwt).join();
    Optional<OAuth2Error> error = revoked.errorFor(jwt);
    if (error.isPresent()) {
      throw RevokedTokens.exceptionFor(error.get());
    }
    return jwt;
  }
}
