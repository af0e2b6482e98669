package dev.beandeck.connector.oauth;

import java.util.Objects;
import org.springframework.security.oauth2.server.authorization.InMemoryOAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;

/** The parts of the application's authorization server that the connector works with. */
record AuthorizationServer(
    OAuth2AuthorizationService store,
    RegisteredClientRepository clients,
    OAuth2AuthorizationConsentService consents,
    AuthorizationServerSettings settings) {

  /** The last two may be null, for the server's own defaults. */
  AuthorizationServer {
    consents =
        Objects.requireNonNullElseGet(consents, InMemoryOAuth2AuthorizationConsentService::new);
    settings =
        Objects.requireNonNullElseGet(settings, AuthorizationServerSettings.builder()::build);
  }
}
