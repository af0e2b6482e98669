package dev.beandeck.connector.oauth.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.oauth.ledger.Hashes;
import java.net.URLEncoder;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.security.oauth2.core.OAuth2Token;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;

/**
 * The token for which another was exchanged. The server does not keep that, so the connector adds
 * it to the new authorization as a text attribute, which every store can hold and every node can
 * read.
 */
record ExchangeSource(String token, String family, String registeredClientId, long issuedAt) {

  private static final String ATTRIBUTE = "beandeck.exchangedFrom";

  // By name, since Spring Authorization Server has these only from 1.3.
  private static final String GRANT = "urn:ietf:params:oauth:grant-type:token-exchange";
  private static final String DELEGATION = "OAuth2TokenExchangeCompositeAuthenticationToken";

  /**
   * The thread's last two lookups of an access token, each as its principal and its attribute. They
   * are of the JDK's classes only, so that a thread does not keep a detached agent loaded.
   */
  private static final ThreadLocal<List<Map.Entry<String, String>>> LOOKUPS = new ThreadLocal<>();

  /** An exchange looks up its subject token, and then its actor token if it has one. */
  static void noteLookup(OAuth2Authorization found) {
    if (found == null || found.getAccessToken() == null) {
      return;
    }
    OAuth2Token token = found.getAccessToken().getToken();
    String attribute =
        "token=%s&family=%s&client=%s&issuedAt=%s"
            .formatted(
                Hashes.of(token.getTokenValue()),
                URLEncoder.encode(found.getId(), UTF_8),
                URLEncoder.encode(found.getRegisteredClientId(), UTF_8),
                token.getIssuedAt() == null ? 0 : token.getIssuedAt().toEpochMilli());
    var lookup = Map.entry(found.getPrincipalName(), attribute);
    List<Map.Entry<String, String>> earlier = LOOKUPS.get();
    LOOKUPS.set(earlier == null ? List.of(lookup) : List.of(lookup, earlier.get(0)));
  }

  /**
   * Adds the source to an authorization that an exchange has just made. Returns any other as it is.
   */
  static OAuth2Authorization addTo(OAuth2Authorization saved) {
    List<Map.Entry<String, String>> newestFirst = LOOKUPS.get();
    LOOKUPS.remove();
    if (newestFirst == null
        || !saved.getAuthorizationGrantType().getValue().equals(GRANT)
        || saved.getAttribute(ATTRIBUTE) != null
        || saved.getAccessToken() == null
        || saved.getAccessToken().isInvalidated()) {
      return saved;
    }
    Object principal = saved.getAttribute(Principal.class.getName());
    boolean hasActor = principal != null && principal.getClass().getSimpleName().equals(DELEGATION);
    Map.Entry<String, String> subject = newestFirst.get(hasActor ? newestFirst.size() - 1 : 0);
    return subject.getKey().equals(saved.getPrincipalName())
        ? OAuth2Authorization.from(saved).attribute(ATTRIBUTE, subject.getValue()).build()
        : saved;
  }

  static Optional<ExchangeSource> of(OAuth2Authorization authorization) {
    Object attribute = authorization.getAttribute(ATTRIBUTE);
    if (!(attribute instanceof String text)) {
      return Optional.empty();
    }
    Options parts = Options.parse(text, "token", "family", "client", "issuedAt");
    return Optional.of(
        new ExchangeSource(
            parts.text("token").orElseThrow(),
            parts.text("family").orElseThrow(),
            parts.text("client").orElseThrow(),
            parts.number("issuedAt", 0, Long.MAX_VALUE).orElseThrow()));
  }
}
