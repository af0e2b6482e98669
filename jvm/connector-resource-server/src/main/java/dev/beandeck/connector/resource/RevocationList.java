package dev.beandeck.connector.resource;

import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** The copy of one feed, held in memory so that no request makes a call. */
final class RevocationList {

  /** As long as Spring Security accepts a JWT after it has expired. */
  private static final long CLOCK_SKEW_SECONDS = 60;

  /** A request that comes just after the start waits this long for the first list. */
  private static final long FIRST_LIST_SECONDS = 2;

  private static final long PURGE_EVERY_SECONDS = 60;

  private final Map<String, Long> expiryByHash = new ConcurrentHashMap<>();
  private final CompletableFuture<Void> firstAttempt = new CompletableFuture<>();
  private final Feed feed;
  private volatile Long currentAtNanos;
  private long purgedAt;

  RevocationList(Feed feed) {
    this.feed = feed;
  }

  Feed feed() {
    return feed;
  }

  boolean contains(String hash) {
    return expiryByHash.containsKey(hash);
  }

  boolean isStale() {
    Long currentAt = currentAtNanos;
    return currentAt == null || System.nanoTime() - currentAt > feed.maxStaleness().toNanos();
  }

  /**
   * Completes when the feed has been asked once, or when a request has waited long enough for that.
   */
  CompletableFuture<Void> ready() {
    return firstAttempt.isDone()
        ? firstAttempt
        : firstAttempt.copy().completeOnTimeout(null, FIRST_LIST_SECONDS, TimeUnit.SECONDS);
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
    firstAttempt.complete(null);
  }
}
