package dev.beandeck.connector.oauth;

import dev.beandeck.connector.oauth.accounts.UserDetailsPostProcessor;
import dev.beandeck.connector.oauth.claims.CustomizerPostProcessor;
import dev.beandeck.connector.oauth.store.StorePostProcessor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.security.oauth2.server.authorization.InMemoryOAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.InMemoryOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenClaimsContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;

/**
 * Applies only to an application that is an authorization server. It must come after Spring Boot's
 * own configuration, which creates the repository of clients that are set in properties. Spring
 * Boot 3 and 4 have that class in different packages.
 */
@AutoConfiguration(
    afterName = {
      "org.springframework.boot.autoconfigure.security.oauth2.server.servlet.OAuth2AuthorizationServerAutoConfiguration",
      "org.springframework.boot.security.oauth2.server.authorization.autoconfigure.servlet.OAuth2AuthorizationServerAutoConfiguration"
    })
@ConditionalOnClass(OAuth2AuthorizationService.class)
@ConditionalOnBean(RegisteredClientRepository.class)
@ConditionalOnProperty(name = "beandeck.enabled", matchIfMissing = true)
@EnableConfigurationProperties(TokenProperties.class)
public class BeandeckOAuthAutoConfiguration {

  @Bean
  static StorePostProcessor beandeckStorePostProcessor() {
    return new StorePostProcessor();
  }

  @Bean
  static CustomizerPostProcessor beandeckCustomizerPostProcessor() {
    return new CustomizerPostProcessor();
  }

  @Bean
  static UserDetailsPostProcessor beandeckUserDetailsPostProcessor() {
    return new UserDetailsPostProcessor();
  }

  @Bean
  ConnectorFilters beandeckConnectorFilters() {
    return new ConnectorFilters();
  }

  // The next four are the server's own defaults, declared as beans so that they can be proxied.

  @Bean
  @ConditionalOnMissingBean
  OAuth2AuthorizationService beandeckAuthorizationService() {
    return new InMemoryOAuth2AuthorizationService();
  }

  @Bean
  @ConditionalOnMissingBean
  OAuth2AuthorizationConsentService beandeckConsentService() {
    return new InMemoryOAuth2AuthorizationConsentService();
  }

  @Bean
  @ConditionalOnMissingBean(
      value = JwtEncodingContext.class,
      parameterizedContainer = OAuth2TokenCustomizer.class)
  OAuth2TokenCustomizer<JwtEncodingContext> beandeckJwtCustomizer() {
    return token -> {};
  }

  @Bean
  @ConditionalOnMissingBean(
      value = OAuth2TokenClaimsContext.class,
      parameterizedContainer = OAuth2TokenCustomizer.class)
  OAuth2TokenCustomizer<OAuth2TokenClaimsContext> beandeckOpaqueTokenCustomizer() {
    return token -> {};
  }

  @Bean
  TokenConnector beandeckTokenConnector(BeanFactory beans, TokenProperties properties) {
    return new TokenConnector(beans, properties);
  }
}
