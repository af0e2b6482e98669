package dev.beandeck.connector.postgres;

import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.jdbc.TimeLimitedConnection;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.setup.ChangeCapture;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Captures changes from the write-ahead log. It installs nothing in the database. */
public final class LogicalDecoding implements ChangeCapture {

  @Override
  public Readiness check(Connections connections, Invalidator cache) throws SQLException {
    try (TimeLimitedConnection borrowed = connections.borrow()) {
      Connection connection = borrowed.connection();
      connection.setAutoCommit(false);
      List<Fault> tableFaults =
          Catalog.read(connection, cache.tables(), cache.hasTenantSchemas()).stream()
              .flatMap(
                  hierarchy ->
                      Stream.concat(faultsOf(hierarchy).stream(), unknownOldKeys(hierarchy)))
              .toList();
      var requirements =
          WalRequirements.check(connection, connections.replicationLogin(connection));
      return new Readiness(
          requirements.obstacles(), tableFaults, requirements.user(), requirements.sql(), null);
    }
  }

  @Override
  public Listener listener(Context context) {
    return new PostgresListener(context, new LogicalStream(context));
  }

  static List<Fault> faultsOf(TableHierarchy hierarchy) {
    return hierarchy.faults(
        member ->
            member.logging().logged()
                ? List.of()
                : List.of(Fault.of(Code.NOT_LOGGED, member.name(), null)));
  }

  /**
   * Without the old value of a column, an update or a delete invalidates the whole type that the
   * column refers to.
   */
  static Stream<Fault> unknownOldKeys(TableHierarchy hierarchy) {
    Set<String> wanted = hierarchy.columns();
    return hierarchy.members().stream()
        .filter(member -> member.logging().holdsRows())
        .flatMap(
            member -> {
              String unknown =
                  wanted.stream()
                      .filter(
                          column ->
                              member.columns().contains(column)
                                  && !member.logging().identity().contains(column))
                      .collect(joining(", "));
              return unknown.isEmpty()
                  ? Stream.empty()
                  : Stream.of(Fault.of(Code.OLD_KEYS_UNKNOWN, member.name(), unknown));
            })
        .limit(TableHierarchy.MAX_FAULTS);
  }
}
