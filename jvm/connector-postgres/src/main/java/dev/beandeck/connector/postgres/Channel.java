package dev.beandeck.connector.postgres;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** The channel on which triggers and heartbeats send, with one connection that listens on it. */
final class Channel implements AutoCloseable {

  static final String HEARTBEAT = "HEARTBEAT:";

  private static final int PING_TIMEOUT_SECONDS = 4;

  private final Connection connection;
  private final PGConnection driver;

  Channel(Connection connection) throws SQLException {
    this.connection = connection;
    this.driver = connection.unwrap(PGConnection.class);
    connection.setAutoCommit(true);
    Sql.execute(connection, "listen beandeck");
  }

  static void sendHeartbeat(Connection other, String token) throws SQLException {
    Sql.text(other, "select pg_notify('beandeck', ?)", HEARTBEAT + token);
    other.commit();
  }

  List<PGNotification> await(int timeoutMs) throws SQLException {
    PGNotification[] received = driver.getNotifications(timeoutMs);
    return received == null ? List.of() : List.of(received);
  }

  /** A connection that only listens would never notice that the other end has vanished. */
  boolean answers() throws SQLException {
    return connection.isValid(PING_TIMEOUT_SECONDS);
  }

  /** The connection may go back to a pool, where nobody would collect its notifications. */
  @Override
  public void close() throws SQLException {
    if (!connection.isClosed()) {
      Sql.execute(connection, "unlisten beandeck");
    }
  }
}
