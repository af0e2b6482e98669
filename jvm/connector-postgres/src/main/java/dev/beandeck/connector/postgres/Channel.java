package dev.beandeck.connector.postgres;

import dev.beandeck.connector.jdbc.Jdbc;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** A connection that listens on the channel of a {@link ChangeStream}. */
final class Channel implements AutoCloseable {

  private static final int PING_TIMEOUT_SECONDS = 4;

  private final Connection connection;
  private final PGConnection driver;
  private final ChangeStream stream;

  Channel(Connection connection, ChangeStream stream) throws SQLException {
    this.connection = connection;
    this.driver = connection.unwrap(PGConnection.class);
    this.stream = stream;
    connection.setAutoCommit(true);
    // The server keeps notifications until every listener has taken them, so it has to give up on a
    // frozen node.
    Jdbc.execute(connection, "set tcp_user_timeout = '60s'");
    stream.join(connection);
    Jdbc.execute(connection, "listen " + stream.channel());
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
      Jdbc.execute(connection, "unlisten " + stream.channel() + "; reset tcp_user_timeout");
      stream.leave(connection);
    }
  }
}
