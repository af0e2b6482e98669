package dev.beandeck.connector.oauth.store;

import static java.util.stream.Collectors.toSet;

import dev.beandeck.connector.oauth.claims.ClaimValues;
import dev.beandeck.connector.oauth.claims.PersonalClaims;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Hashes;
import dev.beandeck.connector.oauth.ledger.Kind;
import dev.beandeck.connector.oauth.ledger.Status;
import java.security.Principal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.OAuth2Token;
import org.springframework.security.oauth2.core.OAuth2UserCode;
import org.springframework.security.oauth2.core.endpoint.OAuth2ParameterNames;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;

/** Translates between authorizations and entries. Token values never leave this class. */
final class Authorizations {

  private Authorizations() {}

  static List<Entry> entriesOf(
      OAuth2Authorization authorization, String client, String grant, long now) {
    List<Entry> entries = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      OAuth2Authorization.Token<?> held = authorization.getToken(kind.type);
      if (held == null) {
        continue;
      }
      OAuth2Token token = held.getToken();
      Set<String> scopes =
          token instanceof OAuth2AccessToken access ? access.getScopes() : scopesOf(authorization);
      entries.add(
          new Entry(
              idOf(token),
              kind,
              authorization.getId(),
              authorization.getPrincipalName(),
              actsForUser(authorization) ? Entry.USER : Entry.CLIENT,
              client,
              grant,
              scopes.stream().sorted().toList(),
              signedHashOf(token),
              token.getIssuedAt() == null ? now : token.getIssuedAt().toEpochMilli(),
              token.getExpiresAt() == null ? null : token.getExpiresAt().toEpochMilli(),
              statusOf(held, kind, authorization)));
    }
    return entries;
  }

  static long countTokens(OAuth2Authorization authorization) {
    return Stream.of(Kind.values())
        .filter(kind -> authorization.getToken(kind.type) != null)
        .count();
  }

  /** JSON, or null for a token without claims. The rules' version is null if it is unknown. */
  static String claimsOf(OAuth2Authorization authorization, Kind kind, Integer rulesVersion) {
    Map<String, Object> claims = authorization.getToken(kind.type).getClaims();
    return claims == null
        ? null
        : ClaimValues.toJson(PersonalClaims.withRulesVersion(claims, rulesVersion));
  }

  /** Invalidates the chosen tokens that still work. Returns the same instance if there are none. */
  static OAuth2Authorization invalidate(
      OAuth2Authorization authorization, BiPredicate<Kind, String> chosen) {
    OAuth2Authorization result = authorization;
    for (Kind kind : Kind.values()) {
      OAuth2Authorization.Token<?> held = authorization.getToken(kind.type);
      if (held == null
          || held.isInvalidated()
          || held.isExpired()
          || !chosen.test(kind, idOf(held.getToken()))) {
        continue;
      }
      result = invalidated(result, held);
      // With either code alone invalidated, the device polls on or gets a server error.
      OAuth2Authorization.Token<?> userCode = authorization.getToken(OAuth2UserCode.class);
      if (kind == Kind.DEVICE_CODE && userCode != null) {
        result = invalidated(result, userCode);
      }
    }
    return result;
  }

  /** Not the builder's own {@code invalidate}, which cascades to tokens that were not chosen. */
  private static OAuth2Authorization invalidated(
      OAuth2Authorization authorization, OAuth2Authorization.Token<?> held) {
    return OAuth2Authorization.from(authorization)
        .token(
            held.getToken(),
            metadata -> metadata.put(OAuth2Authorization.Token.INVALIDATED_METADATA_NAME, true))
        .build();
  }

  /** Until a user approves a device, its authorization has only the scopes that were requested. */
  private static Set<String> scopesOf(OAuth2Authorization authorization) {
    Object requested = authorization.getAttribute(OAuth2ParameterNames.SCOPE);
    return authorization.getAuthorizedScopes().isEmpty()
            && requested instanceof Collection<?> scopes
        ? scopes.stream().map(String::valueOf).collect(toSet())
        : authorization.getAuthorizedScopes();
  }

  private static boolean actsForUser(OAuth2Authorization authorization) {
    AuthorizationGrantType grant = authorization.getAuthorizationGrantType();
    if (grant.equals(AuthorizationGrantType.DEVICE_CODE)) {
      // The principal's name is the client's until a user approves the device.
      return authorization.getAttribute(Principal.class.getName()) != null;
    }
    return !grant.equals(AuthorizationGrantType.CLIENT_CREDENTIALS);
  }

  private static Status statusOf(
      OAuth2Authorization.Token<?> held, Kind kind, OAuth2Authorization authorization) {
    if (!held.isInvalidated()) {
      return Status.ACTIVE;
    }
    return kind.isSingleUse() && authorization.getAccessToken() != null
        ? Status.USED
        : Status.REVOKED;
  }

  /**
   * A signed JWT has three parts and an encrypted one five. The last is left out, since a client
   * can encode one signature in several ways.
   */
  private static String signedHashOf(OAuth2Token token) {
    String value = token.getTokenValue();
    long dots = value.chars().filter(character -> character == '.').count();
    return dots == 2 || dots == 4 ? Hashes.of(value.substring(0, value.lastIndexOf('.'))) : null;
  }

  private static String idOf(OAuth2Token token) {
    return Hashes.of(token.getTokenValue());
  }
}
