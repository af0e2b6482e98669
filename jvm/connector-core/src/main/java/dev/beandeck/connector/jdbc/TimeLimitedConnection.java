package dev.beandeck.connector.jdbc;

import java.lang.System.Logger.Level;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;

/**
 * A connection with a network timeout. Its settings are restored on close, because a pool may not
 * reset them and the application's next long query would then time out.
 */
public record TimeLimitedConnection(Connection connection, boolean autoCommit, int networkTimeoutMs)
    implements AutoCloseable {

  static TimeLimitedConnection of(Connection connection, Duration timeout) throws SQLException {
    try {
      var limited =
          new TimeLimitedConnection(
              connection, connection.getAutoCommit(), connection.getNetworkTimeout());
      connection.setNetworkTimeout(Runnable::run, (int) timeout.toMillis());
      return limited;
    } catch (SQLException | RuntimeException failure) {
      connection.close();
      throw failure;
    }
  }

  /** For a connection that has probably failed already. It may be null. */
  public static void closeQuietly(TimeLimitedConnection closing) {
    try {
      if (closing != null) {
        closing.close();
      }
    } catch (SQLException failure) {
      System.getLogger(TimeLimitedConnection.class.getName())
          .log(Level.DEBUG, "Cannot close a connection: SQLSTATE {0}", failure.getSQLState());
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
