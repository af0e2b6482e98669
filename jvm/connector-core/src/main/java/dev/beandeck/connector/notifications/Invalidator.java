package dev.beandeck.connector.notifications;

import java.util.List;
import java.util.Optional;

/** The provider's side of change notification. */
public interface Invalidator {

  /** The tables whose changes must reach the cache. */
  List<WatchedTable> tables();

  /** Whether a name without a schema stands for the tables of that name in every schema. */
  default boolean hasTenantSchemas() {
    return false;
  }

  /**
   * The id that the values of a link's columns spell, as the protocol writes it. Empty where that
   * is not certain, which makes the change count for the whole type.
   */
  Optional<String> idOf(WatchedTable.Link link, List<String> values);

  /** Invalidates one entry, or all if the id is null, and the query results that may hold it. */
  void invalidate(String entity, String id);
}
