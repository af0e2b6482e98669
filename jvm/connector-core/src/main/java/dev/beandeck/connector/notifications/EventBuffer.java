package dev.beandeck.connector.notifications;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The latest events, numbered so that any number of readers can follow with no state kept here. */
public final class EventBuffer {

  private static final int CAPACITY = 1_000;

  private final Deque<ChangeEvent> events = new ArrayDeque<>();
  private long lastSequence;

  synchronized void add(
      long at, WatchedTable table, Operation operation, String entity, String id, String rowId) {
    if (events.size() == CAPACITY) {
      events.removeFirst();
    }
    events.addLast(
        new ChangeEvent(++lastSequence, at, table.name(), operation.name(), entity, id, rowId));
  }

  synchronized long lastSequence() {
    return lastSequence;
  }

  public EventPage after(String epoch, long sequence) {
    return latestAfter(epoch, sequence, CAPACITY);
  }

  /** Where there are more than the limit, the older ones count as dropped. */
  synchronized EventPage latestAfter(String epoch, long sequence, int limit) {
    long seen = Math.max(0, Math.min(sequence, lastSequence));
    long skipped = Math.max(seen, lastSequence - Math.max(0, limit));
    List<ChangeEvent> unseen = events.stream().filter(event -> event.sequence() > skipped).toList();
    return new EventPage(epoch, lastSequence - seen - unseen.size(), unseen);
  }
}
