package dev.beandeck.connector.pools.meter;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The largest value of each of the last seconds. Reading resets nothing, so any number of readers
 * can each learn the maximum since their own last reading.
 */
final class RecentMaximum {

  private static final int SECONDS = 128;
  private static final int VALUE_BITS = 32;
  private static final long HIGHEST = (1L << VALUE_BITS) - 1;

  /** The second is in the upper bits, so any value of a later second replaces an older one. */
  private final AtomicLongArray slots = new AtomicLongArray(SECONDS);

  void add(long second, long value) {
    long packed = (second << VALUE_BITS) | Math.max(0, Math.min(value, HIGHEST));
    int slot = (int) (second % SECONDS);
    if (packed > slots.get(slot)) {
      slots.accumulateAndGet(slot, packed, Math::max);
    }
  }

  /** Rows of a second and its value, for the seconds that no later one has matched. */
  List<long[]> rows(long now) {
    List<long[]> rows = new ArrayList<>();
    long highest = 0;
    for (long second = now; second >= 0 && second > now - SECONDS; second--) {
      long packed = slots.get((int) (second % SECONDS));
      if (packed >>> VALUE_BITS == second && (packed & HIGHEST) > highest) {
        highest = packed & HIGHEST;
        rows.add(new long[] {second, highest});
      }
    }
    return rows;
  }
}
