package dev.beandeck.connector.notifications;

/** The provider's side of change notification. */
public interface Invalidator {

  /** Invalidates what is cached of the row with this id, or of the whole table if it is null. */
  void invalidate(WatchedTable table, String id);
}
