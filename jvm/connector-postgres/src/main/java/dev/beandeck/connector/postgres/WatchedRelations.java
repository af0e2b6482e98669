package dev.beandeck.connector.postgres;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.ChangeDispatcher;
import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.Operation;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A unit's tables as the catalog last described them. */
final class WatchedRelations {

  private final Invalidator cache;
  private final ChangeDispatcher dispatcher;
  private volatile List<TableHierarchy> hierarchies = List.of();
  private volatile Map<Long, List<TableHierarchy>> byOid = Map.of();

  WatchedRelations(Invalidator cache, ChangeDispatcher dispatcher) {
    this.cache = cache;
    this.dispatcher = dispatcher;
  }

  List<TableHierarchy> hierarchies() {
    return hierarchies;
  }

  /** Reads the catalog and commits. The result takes effect with {@link #publish}. */
  List<TableHierarchy> read(Connection connection) throws SQLException {
    List<TableHierarchy> found = Catalog.read(connection, cache.tables(), cache.hasTenantSchemas());
    connection.commit();
    return found;
  }

  /**
   * Invalidates each table whose definition has changed, or whose changes may have been missed.
   *
   * @param continuity differs between two readings of a table if its changes were not announced for
   *     some of the time between them
   */
  void publish(List<TableHierarchy> found, Function<TableHierarchy, String> continuity) {
    Map<Long, List<TableHierarchy>> index = new HashMap<>();
    for (TableHierarchy hierarchy : found) {
      for (Relation member : hierarchy.members()) {
        index.computeIfAbsent(member.oid(), oid -> new ArrayList<>()).add(hierarchy);
      }
    }
    List<TableHierarchy> before = hierarchies;
    // Published before anything is invalidated, so that no notification falls between the two.
    hierarchies = found;
    byOid = index;
    for (int i = 0; i < found.size(); i++) {
      TableHierarchy now = found.get(i);
      if (before.isEmpty()) {
        dispatcher.invalidateQuietly(now.table());
      } else if (!before.get(i).shape().equals(now.shape())) {
        dispatcher.deliverAll(
            now.table(), now.members().isEmpty() ? Operation.DROP : Operation.ALTER);
      } else if (!continuity.apply(before.get(i)).equals(continuity.apply(now))) {
        dispatcher.deliverAll(now.table(), Operation.RESYNC);
      }
    }
  }

  /** Ignores a change to another application's table. The commit's time may be null. */
  void deliver(ChangeMessage message, Long committedNanos) {
    for (TableHierarchy hierarchy : byOid.getOrDefault(message.tableOid(), List.of())) {
      dispatcher.deliver(message.toChangeOf(hierarchy, committedNanos));
    }
  }

  Scripts triggerScripts() {
    if (hierarchies.isEmpty()) {
      throw new Refusal("The listener has not been able to read the database's catalog yet.");
    }
    return TriggerSql.scriptsFor(hierarchies);
  }
}
