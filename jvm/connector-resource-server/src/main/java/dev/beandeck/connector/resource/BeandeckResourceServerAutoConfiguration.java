package dev.beandeck.connector.resource;

import java.lang.System.Logger.Level;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.ReactiveJwtDecoder;

/** Follows the authorization server's revocation feed, and rejects the JWTs on it. */
@AutoConfiguration
@ConditionalOnClass(JwtDecoder.class)
@ConditionalOnProperty(name = "beandeck.revocations.enabled", matchIfMissing = true)
@EnableConfigurationProperties(FeedProperties.class)
public class BeandeckResourceServerAutoConfiguration {
  private static final System.Logger LOG =
      System.getLogger(BeandeckResourceServerAutoConfiguration.class.getName());

  @Bean
  static JwtDecoderPostProcessor beandeckJwtDecoderPostProcessor(
      ObjectProvider<RevokedTokens> tokens) {
    return new JwtDecoderPostProcessor(tokens);
  }

  @Bean
  RevokedTokens beandeckRevokedTokens(FeedProperties properties, Environment environment) {
    return new RevokedTokens(properties.feeds(environment), properties.failClosed());
  }

  /** Nothing asks for this bean, so under lazy initialization it would never be made. */
  @Bean
  @Lazy(false)
  DisposableBean beandeckFeedPoller(
      FeedProperties properties, RevokedTokens tokens, ListableBeanFactory beans) {
    if (properties.issuers().isEmpty()
        && Stream.of(JwtDecoder.class, ReactiveJwtDecoder.class)
            .allMatch(type -> beans.getBeanNamesForType(type).length == 0)) {
      LOG.log(
          Level.WARNING,
          "There is no JwtDecoder bean, so revoked JWTs are rejected only where the RevokedTokens bean is added as a validator. With several issuers, set beandeck.revocations.issuers.");
    }
    List<FeedPoller> pollers = tokens.lists().stream().map(FeedPoller::new).toList();
    return () -> pollers.forEach(FeedPoller::close);
  }

  /** A condition on a property cannot ask whether a list has items. */
  static class HasIssuers implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return Binder.get(context.getEnvironment())
          .bind("beandeck.revocations.issuers[0].issuer", String.class)
          .isBound();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @Conditional(HasIssuers.class)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  static class Servlet {
    @Bean
    RevokedTokenFilter beandeckRevokedTokenFilter(RevokedTokens tokens) {
      return new RevokedTokenFilter(tokens);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @Conditional(HasIssuers.class)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
  static class Reactive {
    @Bean
    RevokedTokenWebFilter beandeckRevokedTokenFilter(RevokedTokens tokens) {
      return new RevokedTokenWebFilter(tokens);
    }
  }
}
