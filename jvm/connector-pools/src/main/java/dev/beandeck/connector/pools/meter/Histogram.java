package dev.beandeck.connector.pools.meter;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;

/** Counts values in buckets: one for each value below 16, then eight to each doubling. */
final class Histogram {

  private static final int STEP_BITS = 3;
  private static final int STEPS = 1 << STEP_BITS;

  private final long highest;
  private final AtomicLongArray buckets;

  /** Larger values count as the highest. */
  Histogram(long highest) {
    this.highest = highest;
    this.buckets = new AtomicLongArray(bucketOf(highest) + 1);
  }

  void add(long value, long weight) {
    buckets.addAndGet(bucketOf(Math.max(0, Math.min(value, highest))), weight);
  }

  /** Rows of the largest value in a bucket and its weight, without the empty ones. */
  List<long[]> rows() {
    return rowsOf(List.of(this));
  }

  /** The same for the sum of histograms with the same highest value. */
  static List<long[]> rowsOf(List<Histogram> parts) {
    List<long[]> rows = new ArrayList<>();
    for (int bucket = 0; bucket < parts.get(0).buckets.length(); bucket++) {
      long weight = 0;
      for (Histogram part : parts) {
        weight += part.buckets.get(bucket);
      }
      if (weight > 0) {
        rows.add(new long[] {leastIn(bucket + 1) - 1, weight});
      }
    }
    return rows;
  }

  private static int bucketOf(long value) {
    int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(value) - STEP_BITS - 1);
    return shift * STEPS + (int) (value >> shift);
  }

  private static long leastIn(int bucket) {
    int shift = Math.max(0, bucket / STEPS - 1);
    return (long) (bucket - shift * STEPS) << shift;
  }
}
