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

  public synchronized EventPage after(String epoch, long sequence) {
    long seen = Math.max(0, Math.min(sequence, lastSequence));
    List<ChangeEvent> unseen = events.stream().filter(event -> event.sequence() > seen).toList();
    return new EventPage(epoch, lastSequence - seen - unseen.size(), unseen);
  }
}
