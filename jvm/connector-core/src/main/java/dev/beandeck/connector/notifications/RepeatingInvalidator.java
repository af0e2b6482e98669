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
  private static final int MAX_WAITING = 20_000;

  private record Entry(String entity, String id) {}

  private final BiConsumer<String, String> cache;
  private final List<RepeatQueue> queues = new ArrayList<>();

  /** The cache takes an entity and an id, which is null for all. */
  public RepeatingInvalidator(BiConsumer<String, String> cache, List<WorkInProgress> work) {
    this.cache = cache;
    queues.add(new RepeatQueue(System::nanoTime, at -> System.nanoTime() - at >= DELAY.toNanos()));
    work.forEach(kind -> queues.add(new RepeatQueue(kind::mark, kind::hasEndedUpTo)));
  }

  public void invalidate(String entity, String id) {
    // Marked first: work that ends between the two steps would otherwise be missed by both.
    queues.forEach(queue -> queue.add(new Entry(entity, id)));
    cache.accept(entity, id);
  }

  public boolean hasPendingRepeats() {
    return queues.stream().anyMatch(queue -> !queue.waiting.isEmpty());
  }

  public void repeatDue() {
    List<Entry> due = new ArrayList<>();
    queues.forEach(queue -> queue.moveDueTo(due));
    due.stream().distinct().forEach(entry -> cache.accept(entry.entity(), entry.id()));
  }

  /** The entries that wait for a delay or for one kind of work to end, oldest first. */
  private static final class RepeatQueue {
    private final Map<Entry, Long> waiting = new LinkedHashMap<>();
    private final LongSupplier mark;
    private final LongPredicate hasPassed;

    RepeatQueue(LongSupplier mark, LongPredicate hasPassed) {
      this.mark = mark;
      this.hasPassed = hasPassed;
    }

    void add(Entry entry) {
      long now = mark.getAsLong();
      if (!hasPassed.test(now)) {
        Entry kept = waiting.size() < MAX_WAITING ? entry : new Entry(entry.entity(), null);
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
