package dev.beandeck.connector.hibernate.store;

import java.util.Optional;
import java.util.stream.Stream;

/**
 * When the entries of a region expire. Both times are empty where the policy is not known.
 *
 * @param liveMs the time to live, from when an entry was written
 * @param idleMs the time to idle, which starts again at every read
 */
public record RegionExpiry(boolean isKnown, Optional<Long> liveMs, Optional<Long> idleMs) {
  static final RegionExpiry UNKNOWN = new RegionExpiry(false, Optional.empty(), Optional.empty());
  static final RegionExpiry NONE = new RegionExpiry(true, Optional.empty(), Optional.empty());

  static RegionExpiry timeToLive(long millis) {
    return new RegionExpiry(true, Optional.of(millis), Optional.empty());
  }

  static RegionExpiry timeToIdle(long millis) {
    return new RegionExpiry(true, Optional.empty(), Optional.of(millis));
  }

  /** For a region in which both policies apply, so that the earlier one ends an entry. */
  RegionExpiry and(RegionExpiry other) {
    return isKnown && other.isKnown
        ? new RegionExpiry(true, shorter(liveMs, other.liveMs), shorter(idleMs, other.idleMs))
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
