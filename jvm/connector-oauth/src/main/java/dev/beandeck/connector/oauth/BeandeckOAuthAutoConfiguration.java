package dev.beandeck.connector.oauth;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.security.oauth2.server.authorization.InMemoryOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;

/** Applies only to an application that is an authorization server. */
@AutoConfiguration(
    afterName =
        "org.springframework.boot.security.oauth2.server.authorization.autoconfigure.servlet.OAuth2AuthorizationServerAutoConfiguration")
@ConditionalOnClass(OAuth2AuthorizationService.class)
@ConditionalOnBean(RegisteredClientRepository.class)
@ConditionalOnProperty(name = "beandeck.enabled", matchIfMissing = true)
@EnableConfigurationProperties(LedgerProperties.class)
public class BeandeckOAuthAutoConfiguration {

  @Bean
  static StoreTap beandeckStoreTap() {
    return new StoreTap();
  }

  /** The store that the server would make for itself, but as a bean, which can be watched. */
  @Bean
  @ConditionalOnMissingBean
  OAuth2AuthorizationService beandeckAuthorizationService() {
    return new InMemoryOAuth2AuthorizationService();
  }

  @Bean
  TokenConnector beandeckTokenConnector(
      StoreTap tap,
      ObjectProvider<OAuth2AuthorizationService> stores,
      ObjectProvider<RegisteredClientRepository> clients,
      LedgerProperties properties) {
    return new TokenConnector(tap, stores, clients, properties);
  }
}
