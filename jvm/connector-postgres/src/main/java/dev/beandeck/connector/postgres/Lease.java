package dev.beandeck.connector.postgres;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;

/**
 * A connection on which no wait is endless. It goes back as it came, since a pool may not reset it
 * and the application's next long query would then time out.
 */
record Lease(Connection connection, boolean autoCommit, int networkTimeoutMs)
    implements AutoCloseable {

  static Lease of(Connection connection, Duration timeout) throws SQLException {
    try {
      var lease = new Lease(connection, connection.getAutoCommit(), connection.getNetworkTimeout());
      connection.setNetworkTimeout(Runnable::run, (int) timeout.toMillis());
      return lease;
    } catch (SQLException | RuntimeException failure) {
      connection.close();
      throw failure;
    }
  }

  @Override
  public void close() throws SQLException {
    try (connection) {
      if (!connection.isClosed()) {
        if (!connection.getAutoCommit()) {
          connection.rollback();
        }
        connection.setAutoCommit(autoCommit);
        connection.setNetworkTimeout(Runnable::run, networkTimeoutMs);
      }
    }
  }
}
