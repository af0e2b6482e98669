package dev.beandeck.connector.notifications;

import dev.beandeck.connector.Waiting;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts work that may hold a row from before a change, and so may still put it in the cache. The
 * application's threads take no lock here. An instance has one reader, which either waits or sets
 * marks.
 */
public final class WorkInProgress {

  /** Work that is never ended, such as a leaked persistence context, must not count for ever. */
  private static final Duration MAX_AGE = Duration.ofMinutes(5);

  private static final Duration MAX_WAIT = Duration.ofSeconds(1);

  private record Generation(long mark, long closedNanos, LongAdder open) {}

  private final Deque<Generation> unfinished = new ArrayDeque<>();
  private volatile LongAdder current = new LongAdder();
  private long marks;

  /** Returns the count, which the caller decrements when it is done. */
  public LongAdder begin() {
    LongAdder joined = current;
    joined.increment();
    return joined;
  }

  /**
   * Waits, for at most a second, for the work that began since the last call. On a busy machine a
   * thread can hold a row for longer than any fixed pause. Later work cannot prolong the wait.
   */
  public synchronized void awaitStartedWork() {
    LongAdder started = current;
    current = new LongAdder();
    Waiting.until(() -> started.sum() == 0, MAX_WAIT);
  }

  /** Sets the work begun so far apart from all that follows. */
  synchronized long mark() {
    LongAdder closed = current;
    current = new LongAdder();
    marks++;
    if (closed.sum() != 0) {
      unfinished.addLast(new Generation(marks, System.nanoTime(), closed));
    }
    return marks;
  }

  synchronized boolean hasEndedUpTo(long mark) {
    while (!unfinished.isEmpty() && isOver(unfinished.getFirst())) {
      unfinished.removeFirst();
    }
    return unfinished.isEmpty() || unfinished.getFirst().mark() > mark;
  }

  private static boolean isOver(Generation generation) {
    return generation.open().sum() == 0
        || System.nanoTime() - generation.closedNanos() > MAX_AGE.toNanos();
  }
}
