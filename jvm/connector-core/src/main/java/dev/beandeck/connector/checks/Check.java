package dev.beandeck.connector.checks;

import dev.beandeck.connector.Refusal;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Goes through one cache in batches, at the rate that was asked for. */
record Check(CheckedCache cache, CheckOptions options, CheckProgress progress) {

  private static final int BATCH = 250;

  /** Time for a commit that has reached the database to reach the cache as well. */
  private static final Duration CONFIRMATION_DELAY = Duration.ofMillis(250);

  private record Confirmation(long dueAtNanos, CheckedCache.Suspects suspects) {}

  void run() {
    String failure = "The check ended with an error in the JVM.";
    try {
      if (progress.isRunning()) {
        compare(chooseKeys());
      }
      failure = null;
    } catch (InterruptedException interrupted) {
      failure = "The check was interrupted.";
    } catch (RuntimeException | LinkageError thrown) {
      failure = Refusal.reasonFor(thrown);
    } finally {
      progress.end(failure);
    }
  }

  private List<Object> chooseKeys() {
    Set<String> knownIds = progress.known().beginCheck();
    List<Object> keys = new ArrayList<>(cache.validKeys());
    int total = Math.min(keys.size(), options.sample());
    if (total < keys.size()) {
      Collections.shuffle(keys);
      total = Math.min(keys.size(), total + moveToFront(keys, knownIds));
    }
    progress.begin(keys.size(), total);
    return keys.subList(0, total);
  }

  /**
   * A sample also takes the entries that are known to be stale, since it could otherwise neither
   * confirm nor clear them. Returns how many of them are still cached.
   */
  private int moveToFront(List<Object> keys, Set<String> ids) {
    Function<Object, String> idOf = cache.idOfKey();
    int moved = 0;
    for (int place = 0; place < keys.size() && moved < ids.size(); place++) {
      if (ids.contains(idOf.apply(keys.get(place)))) {
        Collections.swap(keys, moved++, place);
      }
    }
    return moved;
  }

  private void compare(List<Object> keys) throws InterruptedException {
    Deque<Confirmation> waiting = new ArrayDeque<>();
    int batch = Math.min(BATCH, options.rate());
    long nanosPerBatch = TimeUnit.SECONDS.toNanos(batch) / options.rate();
    long nextBatchAt = System.nanoTime();
    for (int from = 0; from < keys.size() && progress.isRunningAt(nextBatchAt); from += batch) {
      // Counted from now, so that slow batches are not followed by a burst of fast ones.
      nextBatchAt = System.nanoTime() + nanosPerBatch;
      List<Object> some = keys.subList(from, Math.min(from + batch, keys.size()));
      cache
          .compare(some)
          .ifPresent(
              suspects ->
                  waiting.add(
                      new Confirmation(
                          System.nanoTime() + CONFIRMATION_DELAY.toNanos(), suspects)));
      progress.compared(some.size());
      while (!waiting.isEmpty() && waiting.element().dueAtNanos() - System.nanoTime() <= 0) {
        confirm(waiting.remove());
      }
    }
    for (Confirmation confirmation : waiting) {
      confirm(confirmation);
    }
  }

  private void confirm(Confirmation confirmation) throws InterruptedException {
    if (progress.isRunningAt(confirmation.dueAtNanos())) {
      progress.found(confirmation.suspects().confirm(options.repair()), options.repair());
    }
  }
}
