package dev.beandeck.connector.oauth;

import dev.beandeck.connector.oauth.accounts.DirectoryTap;
import dev.beandeck.connector.oauth.claims.CustomizerTap;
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
 * own configuration, which makes the repository of clients that are set in properties. Spring Boot
 * 3 and 4 have that class in different packages.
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
  static StoreTap beandeckStoreTap() {
    return new StoreTap();
  }

  @Bean
  static CustomizerTap beandeckCustomizerTap() {
    return new CustomizerTap();
  }

  @Bean
  static DirectoryTap beandeckDirectoryTap() {
    return new DirectoryTap();
  }

  @Bean
  RequestTap beandeckRequestTap() {
    return new RequestTap();
  }

  // The next four are what the server would make for itself, but as beans, which can be watched.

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
  TokenConnector beandeckTokenConnector(
      StoreTap store,
      CustomizerTap customizers,
      DirectoryTap directories,
      RequestTap requests,
      BeanFactory beans,
      TokenProperties properties) {
    return new TokenConnector(
        new Taps(store, customizers, directories, requests), beans, properties);
  }
}
