package dev.beandeck.connector.hibernate.cache;

import java.util.concurrent.atomic.AtomicLongArray;
import org.hibernate.cache.spi.RegionFactory;

/**
 * When entries were last invalidated, on Hibernate's own clock for caching. A session that began
 * before then may hold the old row. Keys share slots, so the time may be too recent, but never too
 * old.
 */
public final class InvalidationTimes {
  private static final int SLOTS = 16_384;

  private final RegionFactory clock;
  private final AtomicLongArray times = new AtomicLongArray(SLOTS);
  private final AtomicLongArray unread = new AtomicLongArray(SLOTS);

  public InvalidationTimes(RegionFactory clock) {
    this.clock = clock;
  }

  void note(long hash) {
    times.accumulateAndGet(slotOf(hash), clock.nextTimestamp(), Math::max);
    unread.set(slotOf(hash), hash);
  }

  boolean anySince(long timestamp, long hash) {
    return times.get(slotOf(hash)) >= timestamp;
  }

  /** True once after each invalidation, for the miss that it causes. */
  boolean explainsMiss(long hash) {
    return unread.compareAndSet(slotOf(hash), hash, 0);
  }

  private static int slotOf(long hash) {
    return Math.floorMod(hash, SLOTS);
  }
}
