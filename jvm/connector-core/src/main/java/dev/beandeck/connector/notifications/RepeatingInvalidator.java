package dev.beandeck.connector.notifications;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Invalidates at once and again shortly after. A read that fetched its row just before the change
 * may put it in the cache just after the first invalidation, where it would stay valid for good.
 * For use by one thread.
 */
public final class RepeatingInvalidator implements Invalidator {

  private static final Duration DELAY = Duration.ofMillis(250);

  private record Repeat(long dueNanos, WatchedTable table, String id) {}

  private final Invalidator cache;
  private final Deque<Repeat> repeats = new ArrayDeque<>();

  public RepeatingInvalidator(Invalidator cache) {
    this.cache = cache;
  }

  @Override
  public void invalidate(WatchedTable table, String id) {
    cache.invalidate(table, id);
    repeats.addLast(new Repeat(System.nanoTime() + DELAY.toNanos(), table, id));
  }

  public void repeatThoseDue() {
    long now = System.nanoTime();
    while (!repeats.isEmpty() && now - repeats.getFirst().dueNanos() >= 0) {
      Repeat repeat = repeats.removeFirst();
      cache.invalidate(repeat.table(), repeat.id());
    }
  }
}
