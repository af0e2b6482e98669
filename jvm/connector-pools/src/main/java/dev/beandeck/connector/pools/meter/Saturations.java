package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.JsonObject;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Keeps the holders of the latest moments when a pool had run out, until a console fetches them.
 */
final class Saturations {

  private static final int KEPT = 10;

  /** Between two records of separate shortages, and of one that lasts. */
  private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(10);

  private static final long LASTING_PAUSE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private record Entry(long at, JsonObject holders) {}

  private final Deque<Entry> entries = new ArrayDeque<>();
  private volatile long sequence;
  private int saturatedTicks;
  private boolean isRecorded;

  /** Threads must be waiting at two ticks in a row, so that a passing queue is not recorded. */
  synchronized void tick(boolean saturated, long now, Supplier<JsonObject> holders) {
    saturatedTicks = saturated ? saturatedTicks + 1 : 0;
    isRecorded &= saturated;
    long pause = isRecorded ? LASTING_PAUSE_NANOS : PAUSE_NANOS;
    if (saturatedTicks >= 2 && (entries.isEmpty() || now - entries.getLast().at >= pause)) {
      if (entries.size() == KEPT) {
        entries.removeFirst();
      }
      long next = sequence + 1;
      entries.addLast(new Entry(now, holders.get().put("sequence", next)));
      sequence = next;
      isRecorded = true;
    }
  }

  long sequence() {
    return sequence;
  }

  /** With ages in place of times, as the console's clock may differ from this one. */
  synchronized JsonObject toJson(long now) {
    return new JsonObject()
        .put(
            "saturations",
            entries.stream()
                .map(entry -> entry.holders.put("ageMs", Meter.millis(now - entry.at)))
                .toList());
  }
}
