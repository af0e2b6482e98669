package dev.beandeck.connector.caches.store;

import java.util.Optional;
import java.util.stream.Stream;

/**
 * When the entries of a cache expire. Both times are empty where the policy is not known.
 *
 * @param liveMs the time to live, from when an entry was written
 * @param idleMs the time to idle, which starts again at every read
 */
public record StoreExpiry(boolean isKnown, Optional<Long> liveMs, Optional<Long> idleMs) {
  public static final StoreExpiry UNKNOWN =
      new StoreExpiry(false, Optional.empty(), Optional.empty());
  public static final StoreExpiry NONE = new StoreExpiry(true, Optional.empty(), Optional.empty());

  public static StoreExpiry timeToLive(long millis) {
    return new StoreExpiry(true, Optional.of(millis), Optional.empty());
  }

  public static StoreExpiry timeToIdle(long millis) {
    return new StoreExpiry(true, Optional.empty(), Optional.of(millis));
  }

  /** For a cache in which both policies apply, so that the earlier one ends an entry. */
  StoreExpiry and(StoreExpiry other) {
    return isKnown && other.isKnown
        ? new StoreExpiry(true, shorter(liveMs, other.liveMs), shorter(idleMs, other.idleMs))
        : UNKNOWN;
  }

  /** Whether it is exactly this time to live, or no expiry at all for an empty one. */
  public boolean isOnly(Optional<Long> timeToLiveMs) {
    return isKnown && idleMs.isEmpty() && liveMs.equals(timeToLiveMs);
  }

  private static Optional<Long> shorter(Optional<Long> one, Optional<Long> other) {
    return Stream.concat(one.stream(), other.stream()).min(Long::compare);
  }
}
