package dev.beandeck.connector.eclipselink;

import java.time.Duration;

/**
 * Counts work that may be about to put an old row in the cache. On a busy machine a thread can hold
 * a row for longer than any fixed pause, so the staleness check waits for such work by count.
 */
final class InFlight {

  private static final Duration LONGEST_WAIT = Duration.ofSeconds(1);

  /** The work that began between two waits. */
  static final class Generation {
    private final StripedCounts unfinished = new StripedCounts(1);

    void leave() {
      unfinished.add(0, -1);
    }
  }

  private volatile Generation latest = new Generation();

  /** The caller leaves the generation when it is done, on any thread. */
  Generation begin() {
    Generation joined = latest;
    joined.unfinished.add(0, 1);
    return joined;
  }

  /** Work that begins from now on joins a new generation, so it cannot prolong the wait. */
  synchronized void awaitThoseBegun() {
    Generation earlier = latest;
    latest = new Generation();
    Waiting.until(() -> earlier.unfinished.sum(0) == 0, LONGEST_WAIT);
  }
}
