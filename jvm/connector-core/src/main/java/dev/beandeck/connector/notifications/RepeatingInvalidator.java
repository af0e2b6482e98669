package dev.beandeck.connector.notifications;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;

/**
 * Invalidates at once, again shortly after, and again when work that was under way has ended. A
 * read that fetched its row just before the change may put it in the cache after the first
 * invalidation, where it would stay valid for good. For use by one thread at a time.
 */
public final class RepeatingInvalidator {

  private static final Duration DELAY = Duration.ofMillis(250);

  /** Past this many, the repeats of a type merge into one, which bounds their memory. */
  private static final int MOST_WAITING = 20_000;

  private record Entry(String entity, String id) {}

  private final BiConsumer<String, String> cache;
  private final List<Line> lines = new ArrayList<>();

  /** The cache takes an entity and an id, which is null for all. */
  public RepeatingInvalidator(BiConsumer<String, String> cache, List<WorkInProgress> work) {
    this.cache = cache;
    lines.add(new Line(System::nanoTime, at -> System.nanoTime() - at >= DELAY.toNanos()));
    work.forEach(kind -> lines.add(new Line(kind::mark, kind::hasEndedUpTo)));
  }

  public void invalidate(String entity, String id) {
    // Marked first: work that ends between the two steps would otherwise be missed by both.
    lines.forEach(line -> line.join(new Entry(entity, id)));
    cache.accept(entity, id);
  }

  public boolean hasPendingRepeats() {
    return lines.stream().anyMatch(line -> !line.waiting.isEmpty());
  }

  public void repeatThoseDue() {
    List<Entry> due = new ArrayList<>();
    lines.forEach(line -> line.moveDueTo(due));
    due.stream().distinct().forEach(entry -> cache.accept(entry.entity(), entry.id()));
  }

  /** The entries that wait for one kind of moment, in the order in which it will come. */
  private static final class Line {
    private final Map<Entry, Long> waiting = new LinkedHashMap<>();
    private final LongSupplier mark;
    private final LongPredicate hasPassed;

    Line(LongSupplier mark, LongPredicate hasPassed) {
      this.mark = mark;
      this.hasPassed = hasPassed;
    }

    void join(Entry entry) {
      long now = mark.getAsLong();
      if (!hasPassed.test(now)) {
        Entry kept = waiting.size() < MOST_WAITING ? entry : new Entry(entry.entity(), null);
        waiting.remove(kept);
        waiting.put(kept, now);
      }
    }

    void moveDueTo(List<Entry> due) {
      var oldestFirst = waiting.entrySet().iterator();
      while (oldestFirst.hasNext()) {
        var next = oldestFirst.next();
        if (!hasPassed.test(next.getValue())) {
          return;
        }
        due.add(next.getKey());
        oldestFirst.remove();
      }
    }
  }
}
