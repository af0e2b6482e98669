package dev.beandeck.samples.auth;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.proc.SecurityContext;
import java.text.ParseException;
import java.util.List;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.JdbcOperations;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.jackson.SecurityJacksonModules;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.InMemoryRegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.settings.ClientSettings;
import org.springframework.security.oauth2.server.authorization.settings.OAuth2TokenFormat;
import org.springframework.security.oauth2.server.authorization.settings.TokenSettings;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.BasicPolymorphicTypeValidator;

@Configuration(proxyBeanMethods = false)
class Stores {

  @Bean
  RegisteredClientRepository clients(AuthProperties properties, PasswordEncoder encoder) {
    return new InMemoryRegisteredClientRepository(
        properties.clients().stream()
            .map(client -> register(client, properties.redirectUri(), encoder))
            .toList());
  }

  @Bean
  JdbcOAuth2AuthorizationService authorizations(
      JdbcOperations jdbc, RegisteredClientRepository clients) {
    // The store reads back only the classes that it is told of.
    var readable = BasicPolymorphicTypeValidator.builder().allowIfSubType(DirectoryUser.class);
    JsonMapper json =
        JsonMapper.builder()
            .addModules(SecurityJacksonModules.getModules(Stores.class.getClassLoader(), readable))
            .build();
    var store = new JdbcOAuth2AuthorizationService(jdbc, clients);
    store.setAuthorizationRowMapper(
        new JdbcOAuth2AuthorizationService.JsonMapperOAuth2AuthorizationRowMapper(clients, json));
    return store;
  }

  @Bean
  JdbcOAuth2AuthorizationConsentService consents(
      JdbcOperations jdbc, RegisteredClientRepository clients) {
    return new JdbcOAuth2AuthorizationConsentService(jdbc, clients);
  }

  /** Kept in the database, so that a JWT outlives a restart of the server. */
  @Bean
  JWKSource<SecurityContext> signingKey(JdbcOperations jdbc) throws JOSEException, ParseException {
    if (jdbc.queryForList("SELECT id FROM signing_key").isEmpty()) {
      JWK generated = new RSAKeyGenerator(2048).keyIDFromThumbprint(true).generate();
      try {
        jdbc.update("INSERT INTO signing_key VALUES (1, ?)", generated.toJSONString());
      } catch (DuplicateKeyException savedByAnotherNode) {
        // Its key is read below.
      }
    }
    JWK key = JWK.parse(jdbc.queryForObject("SELECT jwk FROM signing_key", String.class));
    return new ImmutableJWKSet<>(new JWKSet(key));
  }

  private static RegisteredClient register(
      AuthProperties.Client client, String redirectUri, PasswordEncoder encoder) {
    OAuth2TokenFormat format =
        switch (client.format()) {
          case JWT -> OAuth2TokenFormat.SELF_CONTAINED;
          case OPAQUE -> OAuth2TokenFormat.REFERENCE;
        };
    // Stored authorizations refer to this id, so it must be the same at every start.
    return RegisteredClient.withId(client.id())
        .clientId(client.id())
        .clientSecret(encoder.encode(client.secret()))
        .clientAuthenticationMethod(ClientAuthenticationMethod.CLIENT_SECRET_BASIC)
        .clientAuthenticationMethod(ClientAuthenticationMethod.CLIENT_SECRET_POST)
        .authorizationGrantType(AuthorizationGrantType.CLIENT_CREDENTIALS)
        .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
        .authorizationGrantType(AuthorizationGrantType.REFRESH_TOKEN)
        .authorizationGrantType(AuthorizationGrantType.DEVICE_CODE)
        .authorizationGrantType(AuthorizationGrantType.TOKEN_EXCHANGE)
        .redirectUri(client.redirect() == null ? redirectUri : client.redirect())
        .scopes(scopes -> scopes.addAll(List.of("openid", "orders.read", "orders.write")))
        .clientSettings(
            ClientSettings.builder().requireAuthorizationConsent(client.consent()).build())
        .tokenSettings(
            TokenSettings.builder()
                .accessTokenFormat(format)
                .accessTokenTimeToLive(client.accessTokenLifetime())
                .refreshTokenTimeToLive(client.refreshTokenLifetime())
                .build())
        .build();
  }
}
