package dev.beandeck.connector.eclipselink;

import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts work that may be about to put an old row in the cache. On a busy machine a thread can hold
 * a row for longer than any fixed pause, so the staleness check waits for such work by count.
 */
final class InFlight {

  private static final Duration LONGEST_WAIT = Duration.ofSeconds(1);

  private volatile LongAdder generation = new LongAdder();

  /** Returns the count, which the caller decrements when it is done. */
  LongAdder begin() {
    LongAdder joined = generation;
    joined.increment();
    return joined;
  }

  /** Work that begins from now on joins a new count, so steady traffic cannot prolong the wait. */
  synchronized void awaitThoseBegun() {
    LongAdder earlier = generation;
    generation = new LongAdder();
    Waiting.until(() -> earlier.sum() == 0, LONGEST_WAIT);
  }
}
