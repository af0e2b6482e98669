package dev.beandeck.connector.postgres;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** The channel on which the triggers send, heard through one connection. */
final class Channel {

  private static final int PING_TIMEOUT_SECONDS = 5;

  private final Connection connection;
  private final PGConnection driver;

  private Channel(Connection connection) throws SQLException {
    this.connection = connection;
    this.driver = connection.unwrap(PGConnection.class);
  }

  static Channel listenOn(Connection connection) throws SQLException {
    var channel = new Channel(connection);
    connection.setAutoCommit(true);
    channel.execute("listen beandeck");
    return channel;
  }

  List<Notice> await(int timeoutMs) throws SQLException {
    PGNotification[] received = driver.getNotifications(timeoutMs);
    return received == null
        ? List.of()
        : Arrays.stream(received)
            .flatMap(each -> Notice.parse(each.getParameter()).stream())
            .toList();
  }

  /** A connection that only listens would never notice that the other end has vanished. */
  void ping() throws SQLException {
    if (!connection.isValid(PING_TIMEOUT_SECONDS)) {
      throw new SQLException("The database stopped answering on the listening connection.");
    }
  }

  /** The connection may go back to a pool, where nobody would collect its notifications. */
  void leave() throws SQLException {
    execute("unlisten beandeck");
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }
}
