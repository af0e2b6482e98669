package dev.beandeck.connector.eclipselink;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Numbered counters, of which each thread adds to a copy that few others use. A {@code LongAdder}
 * spreads only once two threads collide. Threads that merely take turns at it never do, and pass
 * its cache line from core to core at every increment.
 */
final class StripedCounts {

  private static final int STRIPES =
      Math.min(16, Integer.highestOneBit(4 * Runtime.getRuntime().availableProcessors()));

  /** Two cache lines, as processors fetch them in pairs. */
  private static final int PADDING = 16;

  private final AtomicLongArray cells;
  private final int width;

  StripedCounts(int counters) {
    width = PADDING + counters;
    cells = new AtomicLongArray(STRIPES * width + PADDING);
  }

  void add(int counter, int amount) {
    int stripe = (int) Thread.currentThread().getId() & (STRIPES - 1);
    cells.getAndAdd(cellOf(counter, stripe), amount);
  }

  long sum(int counter) {
    long sum = 0;
    for (int stripe = 0; stripe < STRIPES; stripe++) {
      sum += cells.get(cellOf(counter, stripe));
    }
    return sum;
  }

  private int cellOf(int counter, int stripe) {
    return stripe * width + PADDING + counter;
  }
}
