package dev.beandeck.connector.sizing;

import java.util.concurrent.atomic.LongAdder;

/**
 * A counter that any thread increments without a lock, and that one thread at a time scales down
 * and reads.
 */
final class DecayingCounter {

  private final LongAdder events = new LongAdder();
  private long countAtLastDecay;
  private double left;

  void increment() {
    events.increment();
  }

  void scale(double factor) {
    long all = events.sum();
    left = (left + (double) (all - countAtLastDecay)) * factor;
    countAtLastDecay = all;
  }

  /** All that was ever counted. */
  long total() {
    return events.sum();
  }

  double value() {
    return left + (double) (events.sum() - countAtLastDecay);
  }
}
