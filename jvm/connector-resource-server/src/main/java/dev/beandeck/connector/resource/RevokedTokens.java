package dev.beandeck.connector.resource;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.core.OAuth2TokenValidatorResult;
import org.springframework.security.oauth2.jwt.Jwt;

/** The JWTs to deny, held in memory so that no request makes a call. */
public final class RevokedTokens implements OAuth2TokenValidator<Jwt> {
  /** As long as Spring Security accepts a JWT after it has expired. */
  private static final long CLOCK_SKEW_SECONDS = 60;

  /** A request that comes just after the start waits this long for the first list. */
  private static final long FIRST_LIST_SECONDS = 2;

  private static final long PURGE_EVERY_SECONDS = 60;

  private final Map<String, Long> expiryByHash = new ConcurrentHashMap<>();
  private final CountDownLatch firstAttempt = new CountDownLatch(1);
  private final FeedProperties properties;
  private volatile Long currentAtNanos;
  private long purgedAt;

  RevokedTokens(FeedProperties properties) {
    this.properties = properties;
  }

  @Override
  public OAuth2TokenValidatorResult validate(Jwt jwt) {
    awaitFirstAttempt();
    if (expiryByHash.containsKey(hashOf(jwt.getTokenValue()))) {
      return rejection("The token has been revoked");
    }
    Long currentAt = currentAtNanos;
    boolean stale =
        currentAt == null || System.nanoTime() - currentAt > properties.maxStaleness().toNanos();
    return stale && properties.failClosed()
        ? rejection("The list of revoked tokens is out of date")
        : OAuth2TokenValidatorResult.success();
  }

  /** Entries only ever expire: a revocation stays even if the server loses its ledger. */
  void deny(String hash, Long expirySeconds) {
    expiryByHash.put(hash, expirySeconds);
  }

  /** Called after each complete response from the feed. */
  void confirmCurrent() {
    currentAtNanos = System.nanoTime();
    long now = Instant.now().getEpochSecond();
    // This walks the whole list, which the next revocation should seldom have to wait for.
    if (Math.abs(now - purgedAt) >= PURGE_EVERY_SECONDS) {
      purgedAt = now;
      expiryByHash.values().removeIf(expiry -> expiry < now - CLOCK_SKEW_SECONDS);
    }
  }

  void attempted() {
    firstAttempt.countDown();
  }

  private void awaitFirstAttempt() {
    try {
      var unused = firstAttempt.await(FIRST_LIST_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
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

  private static OAuth2TokenValidatorResult rejection(String reason) {
    return OAuth2TokenValidatorResult.failure(
        new OAuth2Error(OAuth2ErrorCodes.INVALID_TOKEN, reason, null));
  }
}
