package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.springframework.security.oauth2.core.oidc.endpoint.OidcParameterNames;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenContext;

/** Sets one claim of the tokens that it matches. An empty list matches all. */
record Rule(
    String claim,
    List<String> grants,
    List<String> clients,
    List<String> tokenTypes,
    Source source) {
  /** Claims that OAuth and OIDC define. The server itself would let a customizer set them. */
  private static final Set<String> RESERVED =
      Set.of(
          "iss",
          "sub",
          "aud",
          "exp",
          "nbf",
          "iat",
          "jti",
          "scope",
          "scp",
          "client_id",
          "azp",
          "cnf",
          "act",
          "sid",
          "nonce",
          "auth_time",
          "acr",
          "amr",
          "active",
          "token_type",
          "at_hash",
          "c_hash");

  private static final Pattern CLAIM = Pattern.compile("[A-Za-z][\\w.:/-]{0,99}");
  private static final List<String> TOKEN_TYPES = List.of("access", "id");
  private static final int MAX_RULES = 100;

  static List<Rule> parseAll(Object json) {
    if (!(json instanceof List<?> items) || items.size() > MAX_RULES) {
      throw new Refusal("rules must be a list of at most " + MAX_RULES + ".");
    }
    List<Rule> rules = new ArrayList<>();
    for (Object item : items) {
      try {
        rules.add(parse(new JsonFields(item)));
      } catch (Refusal refusal) {
        throw new Refusal("Rule " + (rules.size() + 1) + ": " + refusal.getMessage());
      }
    }
    return List.copyOf(rules);
  }

  private static Rule parse(JsonFields fields) {
    // A misspelt condition would otherwise widen the rule to every token.
    fields.allowOnly(
        "claim",
        "grants",
        "clients",
        "tokenTypes",
        "from",
        "value",
        "attribute",
        "parameter",
        "allowed",
        "pattern");
    String claim = fields.text("claim");
    if (RESERVED.contains(claim.toLowerCase(Locale.ROOT))) {
      throw new Refusal(claim + " is reserved, and only the server may set it.");
    }
    if (!CLAIM.matcher(claim).matches()) {
      throw new Refusal(
          "a claim's name starts with a letter, and goes on with letters, digits and _ . : / -");
    }
    if (!TOKEN_TYPES.containsAll(fields.texts("tokenTypes"))) {
      throw new Refusal("the token types are access and id.");
    }
    return new Rule(
        claim,
        fields.texts("grants"),
        fields.texts("clients"),
        fields.texts("tokenTypes"),
        Source.parse(fields));
  }

  /** Why the rule does not match, or empty when it does. */
  Optional<String> mismatch(OAuth2TokenContext token) {
    boolean isId = token.getTokenType().getValue().equals(OidcParameterNames.ID_TOKEN);
    if (!allows(tokenTypes, isId ? "id" : "access")) {
      return Optional.of("It is for another token type.");
    }
    if (!allows(clients, token.getRegisteredClient().getClientId())) {
      return Optional.of("It is for another client.");
    }
    // A refresh also matches its original grant, so that it does not lose the claims.
    OAuth2Authorization begun = token.getAuthorization();
    boolean granted =
        allows(grants, token.getAuthorizationGrantType().getValue())
            || (begun != null && allows(grants, begun.getAuthorizationGrantType().getValue()));
    return granted ? Optional.empty() : Optional.of("It is for another grant.");
  }

  private static boolean allows(List<String> condition, String value) {
    return condition.isEmpty() || condition.contains(value);
  }
}
