package dev.beandeck.connector.resource;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.core.OAuth2TokenValidatorResult;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtClaimNames;
import org.springframework.security.oauth2.jwt.JwtValidationException;

/** Checks a JWT against the revocation feed of its issuer. */
public final class RevokedTokens implements OAuth2TokenValidator<Jwt> {

  private final List<RevocationList> lists;
  private final boolean failClosed;

  /** A feed for all issuers comes last. */
  RevokedTokens(List<Feed> feeds, boolean failClosed) {
    this.lists = feeds.stream().map(RevocationList::new).toList();
    this.failClosed = failClosed;
  }

  /** Accepts the JWT of an issuer that has no feed. */
  @Override
  public OAuth2TokenValidatorResult validate(Jwt jwt) {
    readyFor(jwt).join();
    return errorFor(jwt)
        .map(OAuth2TokenValidatorResult::failure)
        .orElseGet(OAuth2TokenValidatorResult::success);
  }

  List<RevocationList> lists() {
    return lists;
  }

  CompletableFuture<Void> readyFor(Jwt jwt) {
    return listFor(jwt)
        .map(RevocationList::ready)
        .orElseGet(() -> CompletableFuture.completedFuture(null));
  }

  /** Does not wait. */
  Optional<OAuth2Error> errorFor(Jwt jwt) {
    return listFor(jwt)
        .flatMap(list -> reasonToReject(jwt, list))
        .map(reason -> new OAuth2Error(OAuth2ErrorCodes.INVALID_TOKEN, reason, null));
  }

  /** The header that Spring Security sends with a 401 for such an error. */
  static String challengeFor(OAuth2Error error) {
    return "Bearer error=\"%s\", error_description=\"%s\""
        .formatted(error.getErrorCode(), error.getDescription());
  }

  static JwtValidationException exceptionFor(OAuth2Error error) {
    return new JwtValidationException(error.getDescription(), List.of(error));
  }

  private Optional<String> reasonToReject(Jwt jwt, RevocationList list) {
    if (list.contains(hashOf(jwt.getTokenValue()))) {
      return Optional.of("The token has been revoked");
    }
    return failClosed && list.isStale()
        ? Optional.of("The list of revoked tokens is out of date")
        : Optional.empty();
  }

  private Optional<RevocationList> listFor(Jwt jwt) {
    String issuer = withoutLastSlash(jwt.getClaimAsString(JwtClaimNames.ISS));
    return lists.stream()
        .filter(
            list ->
                list.feed().issuer() == null
                    || withoutLastSlash(list.feed().issuer()).equals(issuer))
        .findFirst();
  }

  private static String withoutLastSlash(String issuer) {
    return issuer != null && issuer.endsWith("/")
        ? issuer.substring(0, issuer.length() - 1)
        : issuer;
  }

  /** The signature is left out, since a client can encode one signature in several ways. */
  private static String hashOf(String token) {
    byte[] signed = token.substring(0, Math.max(0, token.lastIndexOf('.'))).getBytes(UTF_8);
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(signed), 0, 16);
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException("Every JVM has SHA-256", impossible);
    }
  }
}
