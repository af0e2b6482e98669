package dev.beandeck.connector.oauth.claims;

import static org.springframework.security.oauth2.core.AuthorizationGrantType.AUTHORIZATION_CODE;
import static org.springframework.security.oauth2.core.AuthorizationGrantType.DEVICE_CODE;
import static org.springframework.security.oauth2.core.AuthorizationGrantType.REFRESH_TOKEN;

import dev.beandeck.connector.Internals;
import java.security.Principal;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationGrantAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;

/** The authorization that a previewed request would continue. Rules and customizers read it. */
final class SampleAuthorization {

  private SampleAuthorization() {}

  /** Empty for a grant that starts with the token request. It is never saved. */
  static Optional<OAuth2Authorization> of(
      RegisteredClient client,
      Authentication principal,
      OAuth2AuthorizationGrantAuthenticationToken request) {
    return firstGrant(client, request.getGrantType())
        .map(
            grant -> {
              OAuth2Authorization.Builder authorization =
                  OAuth2Authorization.withRegisteredClient(client)
                      .principalName(principal.getName())
                      .authorizationGrantType(grant)
                      .authorizedScopes(client.getScopes())
                      .attribute(Principal.class.getName(), principal);
              if (grant.equals(AUTHORIZATION_CODE)) {
                authorization.attribute(
                    OAuth2AuthorizationRequest.class.getName(),
                    authorizationRequest(client, request.getAdditionalParameters()));
              }
              return authorization.build();
            });
  }

  /** By reflection, because the builder's methods have other return types in Spring Security 6. */
  private static Object authorizationRequest(
      RegisteredClient client, Map<String, Object> parameters) {
    Object builder = OAuth2AuthorizationRequest.authorizationCode();
    Class<?> type = builder.getClass();
    Internals.call(
        builder, Internals.method(type, "authorizationUri", String.class), "/oauth2/authorize");
    Internals.call(builder, Internals.method(type, "clientId", String.class), client.getClientId());
    Internals.call(builder, Internals.method(type, "scopes", Set.class), client.getScopes());
    Internals.call(builder, Internals.method(type, "additionalParameters", Map.class), parameters);
    return Internals.call(builder, Internals.method(type, "build"));
  }

  private static Optional<AuthorizationGrantType> firstGrant(
      RegisteredClient client, AuthorizationGrantType grant) {
    Stream<AuthorizationGrantType> interactive = Stream.of(AUTHORIZATION_CODE, DEVICE_CODE);
    return grant.equals(REFRESH_TOKEN)
        ? interactive.filter(client.getAuthorizationGrantTypes()::contains).findFirst()
        : interactive.filter(grant::equals).findFirst();
  }
}
