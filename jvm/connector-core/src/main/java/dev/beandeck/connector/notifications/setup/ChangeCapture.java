package dev.beandeck.connector.notifications.setup;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.notifications.ChangeDispatcher;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Heartbeat;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.OwnWrites;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** One {@link ChangeMethod}. An implementation has a public constructor without arguments. */
public interface ChangeCapture {
  /** What a listener works with. The heartbeat is the one that the feed reports. */
  record Context(
      Connections connections,
      Invalidator cache,
      ChangeDispatcher dispatcher,
      Heartbeat heartbeat,
      ChangeFeed feed) {}

  /**
   * What the database lacks.
   *
   * @param obstacles each keeps the method from working at all
   * @param tableFaults each keeps one table's changes from arriving, or makes them less precise
   * @param sql with which a DBA removes the obstacles
   * @param server as in {@link ChangeFeed#describeServer}, or null
   */
  record Readiness(
      List<Fault> obstacles, List<Fault> tableFaults, String user, String sql, JsonObject server) {}

  /** Runs from its start until it is closed, and outlives lost connections. */
  interface Listener extends OwnWrites.Senders, AutoCloseable {
    void start();

    /** As in {@link ChangeSource}. */
    Outcome probe();

    Outcome reregister();

    ChangeSource.Scripts scripts();

    @Override
    void close();
  }

  Readiness check(Connections connections, Invalidator cache) throws SQLException;

  Listener listener(Context context);

  /** Removes what it has installed in the database, or says that other nodes still need it. */
  default Optional<String> uninstall(Connections connections, Invalidator cache)
      throws SQLException {
    return Optional.empty();
  }
}
