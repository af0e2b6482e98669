package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.Refusal;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationGrantAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenContext;

/**
 * A parameter of the token request, or else of the authorization request. It is untrusted input, so
 * only values that match the rule's list or pattern are accepted.
 */
record RequestParameter(String name, Predicate<String> allows) implements Source {
  private static final Set<String> SECRETS =
      Set.of(
          "client_secret",
          "client_assertion",
          "assertion",
          "code",
          "code_verifier",
          "device_code",
          "user_code",
          "refresh_token",
          "subject_token",
          "actor_token",
          "id_token_hint",
          "password");
  private static final int MAX_VALUES = 20;
  private static final int MAX_LENGTH = 256;

  static RequestParameter parse(JsonFields rule) {
    String name = rule.text("parameter");
    if (SECRETS.contains(name)) {
      throw new Refusal("the parameter " + name + " is a secret, and cannot go into a token.");
    }
    List<String> allowed = rule.texts("allowed");
    if (allowed.isEmpty() != rule.has("pattern")) {
      throw new Refusal("a parameter needs either a list of allowed values or a pattern.");
    }
    try {
      return new RequestParameter(
          name,
          allowed.isEmpty() ? bounded(Pattern.compile(rule.text("pattern"))) : allowed::contains);
    } catch (PatternSyntaxException malformed) {
      throw new Refusal(
          "the pattern is not a regular expression: " + malformed.getDescription() + ".");
    }
  }

  @Override
  public Object valueFor(OAuth2TokenContext token) {
    Object given = givenIn(token);
    List<?> values =
        given instanceof Object[] several
            ? Arrays.asList(several)
            : given instanceof List<?> several ? several : Collections.singletonList(given);
    List<String> allowed =
        values.stream()
            .limit(MAX_VALUES)
            .filter(String.class::isInstance)
            .map(String.class::cast)
            .filter(value -> value.length() <= MAX_LENGTH && allows.test(value))
            .toList();
    if (allowed.isEmpty()) {
      return null;
    }
    return values.size() == 1 ? allowed.get(0) : allowed;
  }

  @Override
  public String reasonForNoValue() {
    return "The request has no allowed value for " + name + ".";
  }

  private Object givenIn(OAuth2TokenContext token) {
    Authentication grant = token.getAuthorizationGrant();
    if (grant instanceof OAuth2AuthorizationGrantAuthenticationToken request
        && request.getAdditionalParameters().containsKey(name)) {
      return request.getAdditionalParameters().get(name);
    }
    OAuth2Authorization begun = token.getAuthorization();
    OAuth2AuthorizationRequest request =
        begun == null ? null : begun.getAttribute(OAuth2AuthorizationRequest.class.getName());
    return request == null ? null : request.getAdditionalParameters().get(name);
  }

  /** A caller could choose a text on which a careless pattern backtracks for hours. */
  private static Predicate<String> bounded(Pattern pattern) {
    return value -> {
      try {
        return pattern.matcher(new ReadLimitedText(value)).matches();
      } catch (Refusal exhausted) {
        return false;
      }
    };
  }

  private static final class ReadLimitedText implements CharSequence {
    private final String text;
    private int readsLeft = 100_000;

    ReadLimitedText(String text) {
      this.text = text;
    }

    @Override
    public char charAt(int index) {
      if (readsLeft-- == 0) {
        throw new Refusal("The pattern takes too long.");
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
