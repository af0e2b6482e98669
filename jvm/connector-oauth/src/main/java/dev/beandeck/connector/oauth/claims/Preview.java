package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.core.userdetails.UsernameNotFoundException;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.oidc.endpoint.OidcParameterNames;
import org.springframework.security.oauth2.jose.jws.SignatureAlgorithm;
import org.springframework.security.oauth2.jwt.JwsHeader;
import org.springframework.security.oauth2.jwt.JwtClaimsSet;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationGrantAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2ClientAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.settings.OAuth2TokenFormat;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenClaimsContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenClaimsSet;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenContext;

/** Runs the application's customizers and a draft of the rules on a token that is never issued. */
public final class Preview {
  /** The server's generator has no setting for it. */
  private static final Duration ID_TOKEN_LIFETIME = Duration.ofMinutes(30);

  private final RegisteredClientRepository clients;
  private final ObjectProvider<UserDetailsService> users;
  private final Customizers customizers;
  private final PersonalClaims personal;

  public Preview(RegisteredClientRepository clients, BeanFactory beans, PersonalClaims personal) {
    this.clients = clients;
    this.users = beans.getBeanProvider(UserDetailsService.class);
    this.customizers = new Customizers(beans);
    this.personal = personal;
  }

  JsonObject of(JsonFields request) {
    request.allowOnly("rules", "client", "grant", "tokenType", "user", "parameters");
    var dryRun =
        new CustomizerPostProcessor.DryRun(Rule.parseAll(request.get("rules")), new ArrayList<>());
    RegisteredClient client = clients.findByClientId(request.text("client"));
    if (client == null) {
      throw new Refusal("There is no client \"" + request.text("client") + "\".");
    }
    boolean isId = request.text("tokenType").equals("id");
    boolean isJwt =
        isId
            || client
                .getTokenSettings()
                .getAccessTokenFormat()
                .equals(OAuth2TokenFormat.SELF_CONTAINED);
    var asClient =
        new OAuth2ClientAuthenticationToken(
            client, ClientAuthenticationMethod.CLIENT_SECRET_BASIC, null);
    Authentication principal = request.has("user") ? signedIn(request.text("user")) : asClient;
    var grant =
        new TokenRequest(new AuthorizationGrantType(request.text("grant")), asClient, request);

    Instant now = Instant.now();
    Map<String, Object> claims = new LinkedHashMap<>();
    claims.put("sub", principal.getName());
    claims.put("aud", List.of(client.getClientId()));
    claims.put("iat", now);
    if (isId) {
      claims.put("azp", client.getClientId());
    } else if (!client.getScopes().isEmpty()) {
      claims.put("scope", client.getScopes());
    }
    claims.put(
        "exp",
        now.plus(isId ? ID_TOKEN_LIFETIME : client.getTokenSettings().getAccessTokenTimeToLive()));
    Optional<OAuth2Authorization> authorization = SampleAuthorization.of(client, principal, grant);
    Consumer<OAuth2TokenContext.AbstractBuilder<?, ?>> describe =
        context -> {
          context
              .registeredClient(client)
              .principal(principal)
              .authorizedScopes(client.getScopes())
              .put(CustomizerPostProcessor.DryRun.class, dryRun);
          context.tokenType(
              isId
                  ? new OAuth2TokenType(OidcParameterNames.ID_TOKEN)
                  : OAuth2TokenType.ACCESS_TOKEN);
          context.authorizationGrantType(grant.getGrantType()).authorizationGrant(grant);
          authorization.ifPresent(context::authorization);
        };
    Map<String, Object> result = isJwt ? asJwt(claims, describe) : asOpaque(claims, describe);
    return new JsonObject()
        .put("format", isJwt ? "jwt" : "opaque")
        .put("claims", personal.describe(ClaimValues.toJson(result), dryRun.rules()))
        .put(
            "startedBy",
            authorization
                .map(OAuth2Authorization::getAuthorizationGrantType)
                .orElse(grant.getGrantType())
                .getValue())
        .put("skippedBecause", dryRun.skippedBecause());
  }

  private Map<String, Object> asJwt(
      Map<String, Object> base, Consumer<OAuth2TokenContext.AbstractBuilder<?, ?>> describe) {
    JwtClaimsSet.Builder claims = JwtClaimsSet.builder().claims(all -> all.putAll(base));
    var context = JwtEncodingContext.with(JwsHeader.with(SignatureAlgorithm.RS256), claims);
    describe.accept(context);
    customizers.customize(JwtEncodingContext.class, context.build());
    return claims.build().getClaims();
  }

  private Map<String, Object> asOpaque(
      Map<String, Object> base, Consumer<OAuth2TokenContext.AbstractBuilder<?, ?>> describe) {
    OAuth2TokenClaimsSet.Builder claims =
        OAuth2TokenClaimsSet.builder().claims(all -> all.putAll(base));
    var context = OAuth2TokenClaimsContext.with(claims);
    describe.accept(context);
    customizers.customize(OAuth2TokenClaimsContext.class, context.build());
    return claims.build().getClaims();
  }

  private Authentication signedIn(String username) {
    UserDetailsService directory = users.getIfUnique();
    if (directory == null) {
      return UsernamePasswordAuthenticationToken.authenticated(username, null, List.of());
    }
    try {
      UserDetails user = directory.loadUserByUsername(username);
      return UsernamePasswordAuthenticationToken.authenticated(user, null, user.getAuthorities());
    } catch (UsernameNotFoundException unknown) {
      throw new Refusal("There is no user \"" + username + "\".");
    }
  }

  private static final class TokenRequest extends OAuth2AuthorizationGrantAuthenticationToken {
    private static final long serialVersionUID = 1L;

    TokenRequest(AuthorizationGrantType grant, Authentication client, JsonFields request) {
      super(grant, client, parametersOf(request));
    }

    private static Map<String, Object> parametersOf(JsonFields request) {
      Map<String, Object> parameters = new HashMap<>();
      if (request.get("parameters") instanceof Map<?, ?> given) {
        for (Object name : given.keySet()) {
          List<String> values = new JsonFields(given).texts((String) name);
          parameters.put(
              (String) name, values.size() == 1 ? values.get(0) : values.toArray(String[]::new));
        }
      }
      return parameters;
    }
  }
}
