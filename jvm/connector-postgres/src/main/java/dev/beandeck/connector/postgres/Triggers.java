package dev.beandeck.connector.postgres;

import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.jdbc.TimeLimitedConnection;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.setup.ChangeCapture;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Captures changes with statement triggers that call {@code pg_notify}. */
public final class Triggers implements ChangeCapture {

  @Override
  public Readiness check(Connections connections, Invalidator cache) throws SQLException {
    try (TimeLimitedConnection borrowed = connections.borrow()) {
      Connection connection = borrowed.connection();
      List<TableHierarchy> found = read(connection, cache);
      List<Fault> obstacles =
          found.stream().flatMap(Triggers::missingPrivileges).distinct().toList();
      return new Readiness(
          obstacles,
          found.stream()
              .flatMap(hierarchy -> hierarchy.faults(member -> List.of()).stream())
              .toList(),
          Catalog.currentUser(connection),
          obstacles.isEmpty() ? "" : TriggerSql.scriptsFor(found).install(),
          new ServerFacts().read(connection));
    }
  }

  @Override
  public Listener listener(Context context) {
    return new PostgresListener(context, new TriggerStream(context));
  }

  @Override
  public Optional<String> uninstall(Connections connections, Invalidator cache)
      throws SQLException {
    try (TimeLimitedConnection borrowed = connections.borrow()) {
      return TriggerRemoval.remove(borrowed.connection(), read(borrowed.connection(), cache));
    }
  }

  private static List<TableHierarchy> read(Connection connection, Invalidator cache)
      throws SQLException {
    connection.setAutoCommit(false);
    return Catalog.read(connection, cache.tables(), cache.hasTenantSchemas());
  }

  private static Stream<Fault> missingPrivileges(TableHierarchy hierarchy) {
    return hierarchy.members().stream()
        .map(member -> new TriggerInstaller(member, hierarchy.columns(), false))
        .filter(TriggerInstaller::hasWork)
        .flatMap(installer -> installer.missingPrivileges().stream());
  }
}
