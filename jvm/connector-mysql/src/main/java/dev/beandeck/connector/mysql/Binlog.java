package dev.beandeck.connector.mysql;

import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.jdbc.TimeLimitedConnection;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.setup.ChangeCapture;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/**
 * Captures the changes of MySQL and MariaDB from the binary log. It installs nothing in the
 * database.
 */
public final class Binlog implements ChangeCapture {

  @Override
  public Readiness check(Connections connections, Invalidator cache) throws SQLException {
    try (TimeLimitedConnection borrowed = connections.borrow()) {
      Connection connection = borrowed.connection();
      var requirements =
          BinlogRequirements.check(connection, connections.replicationLogin(connection));
      Schema schema = Schema.read(connection, cache.tables());
      List<Fault> tableFaults =
          cache.tables().stream().flatMap(table -> schema.faultsOf(table).stream()).toList();
      return new Readiness(
          requirements.obstacles(), tableFaults, requirements.user(), requirements.sql(), null);
    }
  }

  @Override
  public Listener listener(Context context) {
    return new BinlogListener(context);
  }
}
