package dev.beandeck.bench.fresh;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** The least that can listen: a thread that notes the latest number on the channel "bare". */
final class BareListener {
  private volatile long latest;

  BareListener(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute("listen bare");
    }
    PGConnection driver = connection.unwrap(PGConnection.class);
    var thread = new Thread(() -> listen(driver), "bare-listener");
    thread.setDaemon(true);
    thread.start();
  }

  boolean hasHeard(long number) {
    return latest == number;
  }

  private void listen(PGConnection driver) {
    try {
      while (true) {
        for (PGNotification notification : driver.getNotifications(0)) {
          latest = Long.parseLong(notification.getParameter());
        }
      }
    } catch (SQLException lost) {
      throw new IllegalStateException(lost);
    }
  }
}
