package dev.beandeck.connector.postgres;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/**
 * The second connection, for checks and heartbeats. A heartbeat sent on the listening one would
 * come back even through a pooler that loses all else. It is kept beside the pool where that is
 * possible, so that a busy pool does not look like a fault, and otherwise borrowed for each use.
 */
final class UpkeepConnection implements AutoCloseable {

  interface Work {
    void on(Connection connection) throws SQLException;
  }

  private static final List<String> INHERITED_SETTINGS = List.of("role", "search_path");
  private static final String SETTING = "select current_setting(?)";

  private final Connections connections;
  private Connection kept;

  UpkeepConnection(Connections connections) {
    this.connections = connections;
  }

  /** The work commits for itself. */
  void run(Work work) throws SQLException {
    if (connections.beside().isEmpty()) {
      runBorrowing(work);
      return;
    }
    try {
      if (kept == null) {
        kept = connections.openToKeep();
        resembleApplication();
      }
      work.on(kept);
    } catch (SQLException | RuntimeException failure) {
      close();
      throw failure;
    }
  }

  @Override
  public void close() throws SQLException {
    Connection closing = kept;
    kept = null;
    if (closing != null) {
      closing.close();
    }
  }

  private void runBorrowing(Work work) throws SQLException {
    try (Connection borrowed = connections.borrow()) {
      boolean autoCommit = borrowed.getAutoCommit();
      borrowed.setAutoCommit(false);
      try {
        work.on(borrowed);
      } finally {
        if (!borrowed.isClosed()) {
          borrowed.rollback();
          borrowed.setAutoCommit(autoCommit);
        }
      }
    }
  }

  /** A pool may give its connections a role or a schema that the URL does not. */
  private void resembleApplication() throws SQLException {
    kept.setAutoCommit(true);
    try (Connection application = connections.borrow()) {
      for (String setting : INHERITED_SETTINGS) {
        String value = Sql.text(application, SETTING, setting);
        if (!value.equals(Sql.text(kept, SETTING, setting))) {
          Sql.text(kept, "select set_config(?, ?, false)", setting, value);
        }
      }
    }
    kept.setAutoCommit(false);
  }
}
