package dev.beandeck.connector.postgres;

import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.jdbc.TimeLimitedConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/**
 * The second connection, for checks and heartbeats. A heartbeat sent on the listening connection
 * would come back even through a pooler that loses all other notifications. It is opened outside
 * the pool where possible, so that a busy pool does not look like a fault, and is otherwise
 * borrowed for each use.
 */
final class HealthCheckConnection implements AutoCloseable {

  interface Work {
    void on(Connection connection) throws SQLException;
  }

  private static final List<String> INHERITED_SETTINGS = List.of("role", "search_path");
  private static final String SETTING = "select current_setting(?)";

  private final Connections connections;
  private TimeLimitedConnection kept;

  HealthCheckConnection(Connections connections) {
    this.connections = connections;
  }

  /** The work commits for itself. */
  void run(Work work) throws SQLException {
    if (connections.dedicated().isEmpty()) {
      runBorrowing(work);
      return;
    }
    try {
      if (kept == null) {
        kept = connections.openLongLived();
        copyApplicationSettings(kept.connection());
      }
      work.on(kept.connection());
    } catch (SQLException | RuntimeException failure) {
      close();
      throw failure;
    }
  }

  @Override
  public void close() {
    TimeLimitedConnection.closeQuietly(kept);
    kept = null;
  }

  private void runBorrowing(Work work) throws SQLException {
    try (TimeLimitedConnection borrowed = connections.borrow()) {
      borrowed.connection().setAutoCommit(false);
      work.on(borrowed.connection());
    }
  }

  /** A pool may give its connections a role or a schema that the URL does not. */
  private void copyApplicationSettings(Connection own) throws SQLException {
    own.setAutoCommit(true);
    try (TimeLimitedConnection application = connections.borrow()) {
      for (String setting : INHERITED_SETTINGS) {
        String value = Jdbc.text(application.connection(), SETTING, setting);
        if (!value.equals(Jdbc.text(own, SETTING, setting))) {
          Jdbc.text(own, "select set_config(?, ?, false)", setting, value);
        }
      }
    }
    own.setAutoCommit(false);
  }
}
