package dev.beandeck.connector.resource;

import java.lang.System.Logger.Level;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.security.oauth2.jwt.JwtDecoder;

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
  RevokedTokens beandeckRevokedTokens(FeedProperties properties) {
    return new RevokedTokens(properties);
  }

  /** Nothing asks for this bean, so under lazy initialization it would never be made. */
  @Bean
  @Lazy(false)
  FeedPoller beandeckFeedPoller(
      FeedProperties properties,
      Environment environment,
      RevokedTokens tokens,
      ListableBeanFactory beans) {
    if (beans.getBeanNamesForType(JwtDecoder.class).length == 0) {
      LOG.log(
          Level.WARNING,
          "There is no JwtDecoder bean, so revoked JWTs are rejected only where the RevokedTokens bean is added as a validator.");
    }
    return new FeedPoller(properties.completedFrom(environment), tokens);
  }
}
