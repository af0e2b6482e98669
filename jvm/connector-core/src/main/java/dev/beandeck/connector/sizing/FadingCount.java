package dev.beandeck.connector.sizing;

import java.util.concurrent.atomic.LongAdder;

/** A count that any thread raises without a lock, and that one at a time fades and reads. */
final class FadingCount {

  private final LongAdder events = new LongAdder();
  private long faded;
  private double left;

  void increment() {
    events.increment();
  }

  void scale(double factor) {
    long all = events.sum();
    left = (left + (double) (all - faded)) * factor;
    faded = all;
  }

  double value() {
    return left + (double) (events.sum() - faded);
  }
}
