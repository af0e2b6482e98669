package dev.beandeck.connector.resource;

import java.lang.reflect.Modifier;
import java.util.Collection;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtValidationException;

/** Makes every {@code JwtDecoder} bean check the list, after its own validation. */
final class JwtDecoderPostProcessor implements BeanPostProcessor {
  private final ObjectProvider<RevokedTokens> tokens;

  JwtDecoderPostProcessor(ObjectProvider<RevokedTokens> tokens) {
    this.tokens = tokens;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof JwtDecoder)) {
      return bean;
    }
    RevokedTokens revoked = tokens.getObject();
    var factory = new ProxyFactory(bean);
    factory.setProxyTargetClass(
        !Modifier.isFinal(bean.getClass().getModifiers()) && !bean.getClass().isHidden());
    factory.addAdvice(
        (MethodInterceptor)
            call -> {
              Object result = call.proceed();
              return result instanceof Jwt jwt ? checked(jwt, revoked) : result;
            });
    return factory.getProxy(bean.getClass().getClassLoader());
  }

  private static Jwt checked(Jwt jwt, RevokedTokens revoked) {
    Collection<OAuth2Error> errors = revoked.validate(jwt).getErrors();
    if (!errors.isEmpty()) {
      throw new JwtValidationException(errors.iterator().next().getDescription(), errors);
    }
    return jwt;
  }
}
