package dev.beandeck.connector.oauth;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import java.security.Principal;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.OAuth2RefreshToken;
import org.springframework.security.oauth2.core.OAuth2Token;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.core.oidc.OidcIdToken;
import org.springframework.security.oauth2.jwt.NimbusJwtEncoder;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationCode;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AccessTokenAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2ClientAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2ClientCredentialsAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2ClientCredentialsAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2DeviceCodeAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2DeviceCodeAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2RefreshTokenAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2RefreshTokenAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenExchangeAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenExchangeAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenIntrospectionAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenIntrospectionAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenRevocationAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenRevocationAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.client.InMemoryRegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.context.AuthorizationServerContext;
import org.springframework.security.oauth2.server.authorization.context.AuthorizationServerContextHolder;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;
import org.springframework.security.oauth2.server.authorization.settings.OAuth2TokenFormat;
import org.springframework.security.oauth2.server.authorization.settings.TokenSettings;
import org.springframework.security.oauth2.server.authorization.token.DelegatingOAuth2TokenGenerator;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.JwtGenerator;
import org.springframework.security.oauth2.server.authorization.token.OAuth2AccessTokenGenerator;
import org.springframework.security.oauth2.server.authorization.token.OAuth2RefreshTokenGenerator;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenClaimsContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenGenerator;

/** The authorization server's own grant and introspection logic, without HTTP in front of it. */
final class Server {

  static final String JWT = "jwt-client";
  static final String OPAQUE = "opaque-client";
  private static final String REDIRECT = "http://127.0.0.1/callback";

  static final RegisteredClientRepository CLIENTS =
      new InMemoryRegisteredClientRepository(
          client(JWT, OAuth2TokenFormat.SELF_CONTAINED),
          client(OPAQUE, OAuth2TokenFormat.REFERENCE));

  private static final NimbusJwtEncoder ENCODER = encoder();

  record Grant(String access, String refresh) {}

  private final OAuth2AuthorizationService store;

  private final OAuth2TokenGenerator<OAuth2Token> generator;

  Server(OAuth2AuthorizationService store) {
    this(store, token -> {}, token -> {});
  }

  Server(
      OAuth2AuthorizationService store,
      OAuth2TokenCustomizer<JwtEncodingContext> jwt,
      OAuth2TokenCustomizer<OAuth2TokenClaimsContext> opaque) {
    var jwts = new JwtGenerator(ENCODER);
    jwts.setJwtCustomizer(jwt);
    var opaques = new OAuth2AccessTokenGenerator();
    opaques.setAccessTokenCustomizer(opaque);
    this.store = store;
    this.generator =
        new DelegatingOAuth2TokenGenerator(jwts, opaques, new OAuth2RefreshTokenGenerator());
  }

  String clientCredentials(String client) {
    return clientCredentials(client, Map.of());
  }

  String clientCredentials(String client, Map<String, Object> parameters) {
    var request =
        new OAuth2ClientCredentialsAuthenticationToken(as(client), Set.of("read"), parameters);
    return grant(
            () ->
                new OAuth2ClientCredentialsAuthenticationProvider(store, generator)
                    .authenticate(request))
        .access();
  }

  Grant codeFlow(String client, String user) {
    return exchange(client, issueCode(client, user), () -> {});
  }

  String idToken(String client, String user) {
    String access = exchange(client, issueCode(client, user, "openid"), () -> {}).access();
    return store
        .findByToken(access, OAuth2TokenType.ACCESS_TOKEN)
        .getToken(OidcIdToken.class)
        .getToken()
        .getTokenValue();
  }

  String issueCode(String client, String user) {
    return issueCode(client, user, "read");
  }

  private String issueCode(String client, String user, String scope) {
    Instant now = Instant.now();
    var code = new OAuth2AuthorizationCode(UUID.randomUUID().toString(), now, now.plusSeconds(300));
    var request =
        OAuth2AuthorizationRequest.authorizationCode()
            .authorizationUri("http://127.0.0.1/authorize")
            .clientId(client)
            .redirectUri(REDIRECT)
            .scope(scope)
            .build();
    store.save(
        OAuth2Authorization.withRegisteredClient(CLIENTS.findByClientId(client))
            .principalName(user)
            .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
            .authorizedScopes(new HashSet<>(Set.of(scope)))
            .attribute(
                Principal.class.getName(),
                UsernamePasswordAuthenticationToken.authenticated(user, null, List.of()))
            .attribute(OAuth2AuthorizationRequest.class.getName(), request)
            .token(code)
            .build());
    return code.getTokenValue();
  }

  /** {@code inFlight} runs after the server has read the authorization and before it saves it. */
  Grant exchange(String client, String code, Runnable inFlight) {
    var request =
        new OAuth2AuthorizationCodeAuthenticationToken(code, as(client), REDIRECT, Map.of());
    return grant(
        () ->
            new OAuth2AuthorizationCodeAuthenticationProvider(store, pausing(inFlight))
                .authenticate(request));
  }

  Grant refresh(String client, String refreshToken, Runnable inFlight) {
    var request =
        new OAuth2RefreshTokenAuthenticationToken(refreshToken, as(client), Set.of(), Map.of());
    return grant(
        () ->
            new OAuth2RefreshTokenAuthenticationProvider(store, pausing(inFlight))
                .authenticate(request));
  }

  Grant pollDevice(String client, String deviceCode) {
    var request = new OAuth2DeviceCodeAuthenticationToken(deviceCode, as(client), Map.of());
    return grant(
        () -> new OAuth2DeviceCodeAuthenticationProvider(store, generator).authenticate(request));
  }

  String exchangeToken(String client, String subjectToken) {
    return exchangeToken(client, subjectToken, null, () -> {});
  }

  String exchangeToken(String client, String subjectToken, String actorToken, Runnable inFlight) {
    String type = "urn:ietf:params:oauth:token-type:access_token";
    var request =
        new OAuth2TokenExchangeAuthenticationToken(
            type,
            subjectToken,
            type,
            as(client),
            actorToken,
            actorToken == null ? null : type,
            Set.of(),
            Set.of(),
            Set.of(),
            Map.of());
    return grant(
            () ->
                new OAuth2TokenExchangeAuthenticationProvider(store, pausing(inFlight))
                    .authenticate(request))
        .access();
  }

  void revokeAsClient(String client, String token) {
    new OAuth2TokenRevocationAuthenticationProvider(store)
        .authenticate(new OAuth2TokenRevocationAuthenticationToken(token, as(client), null));
  }

  boolean isActive(String token) {
    return introspect(token).get("active").equals(true);
  }

  Map<String, Object> introspect(String token) {
    var request = new OAuth2TokenIntrospectionAuthenticationToken(token, as(JWT), null, Map.of());
    var answer =
        new OAuth2TokenIntrospectionAuthenticationProvider(CLIENTS, store).authenticate(request);
    return ((OAuth2TokenIntrospectionAuthenticationToken) answer).getTokenClaims().getClaims();
  }

  private OAuth2TokenGenerator<OAuth2Token> pausing(Runnable inFlight) {
    return context -> {
      if (context.getTokenType().equals(OAuth2TokenType.ACCESS_TOKEN)) {
        inFlight.run();
      }
      return generator.generate(context);
    };
  }

  private static Grant grant(Supplier<Authentication> request) {
    AuthorizationServerContextHolder.setContext(
        new AuthorizationServerContext() {
          @Override
          public String getIssuer() {
            return "http://127.0.0.1";
          }

          @Override
          public AuthorizationServerSettings getAuthorizationServerSettings() {
            return AuthorizationServerSettings.builder().build();
          }
        });
    var tokens = (OAuth2AccessTokenAuthenticationToken) request.get();
    OAuth2RefreshToken refresh = tokens.getRefreshToken();
    return new Grant(
        tokens.getAccessToken().getTokenValue(), refresh == null ? null : refresh.getTokenValue());
  }

  private static Authentication as(String client) {
    return new OAuth2ClientAuthenticationToken(
        CLIENTS.findByClientId(client), ClientAuthenticationMethod.CLIENT_SECRET_BASIC, null);
  }

  /** The opaque client rotates its refresh tokens, and the JWT client keeps them. */
  private static RegisteredClient client(String id, OAuth2TokenFormat format) {
    return RegisteredClient.withId("internal-" + id)
        .clientId(id)
        .authorizationGrantType(AuthorizationGrantType.CLIENT_CREDENTIALS)
        .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
        .authorizationGrantType(AuthorizationGrantType.REFRESH_TOKEN)
        .authorizationGrantType(AuthorizationGrantType.DEVICE_CODE)
        .authorizationGrantType(AuthorizationGrantType.TOKEN_EXCHANGE)
        .redirectUri(REDIRECT)
        .scope("read")
        .tokenSettings(
            TokenSettings.builder()
                .accessTokenFormat(format)
                .reuseRefreshTokens(id.equals(JWT))
                .build())
        .build();
  }

  private static NimbusJwtEncoder encoder() {
    try {
      return new NimbusJwtEncoder(
          new ImmutableJWKSet<>(new JWKSet(new RSAKeyGenerator(2048).generate())));
    } catch (JOSEException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
