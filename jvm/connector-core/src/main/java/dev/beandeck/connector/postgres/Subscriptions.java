package dev.beandeck.connector.postgres;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.WatchedTable;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Which tables are known to announce their changes, during the life of one connection. */
final class Subscriptions {

  private final ChangeFeed feed;
  private final List<WatchedTable> pending;
  private final Map<Long, List<WatchedTable>> byOid = new HashMap<>();

  Subscriptions(List<WatchedTable> tables, ChangeFeed feed) {
    this.feed = feed;
    this.pending = new ArrayList<>(tables);
  }

  boolean hasPending() {
    return !pending.isEmpty();
  }

  /** Returns the tables that have joined. One that cannot says why, and stays pending. */
  List<WatchedTable> subscribePending(ConnectionSource connections) throws SQLException {
    List<WatchedTable> joined = new ArrayList<>();
    try (Connection connection = connections.open()) {
      boolean autoCommit = connection.getAutoCommit();
      var triggers = new Triggers(connection);
      for (WatchedTable table : pending) {
        try {
          byOid.computeIfAbsent(triggers.install(table), oid -> new ArrayList<>()).add(table);
          feed.registered(table);
          joined.add(table);
        } catch (SQLException | Refusal failure) {
          feed.unregistered(table, Refusal.reasonFor(failure));
        }
      }
      connection.setAutoCommit(autoCommit);
    }
    pending.removeAll(joined);
    return joined;
  }

  /** Empty for another application's table; several if mappings spell one table differently. */
  List<WatchedTable> tablesOf(Notice notice) {
    return byOid.getOrDefault(notice.tableOid(), List.of());
  }
}
