package dev.beandeck.connector.postgres;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.jdbc.Jdbc;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** What the console needs to judge the effect of notifications on a server's writers. */
final class ServerFacts {

  /** One sample is taken at each check, so these cover about half a minute. */
  private static final int SAMPLES_KEPT = 15;

  /** A transaction that has notified takes the lock on "database 0" to commit. */
  private static final String FACTS =
      """
      select pg_notification_queue_usage(), current_setting('max_prepared_transactions')::int, (
        select count(*) from pg_locks
        where locktype = 'object' and classid = 'pg_database'::regclass and objid = 0 and not granted)
      """;

  private final Deque<Integer> waiters = new ArrayDeque<>();

  JsonObject read(Connection connection) throws SQLException {
    return Jdbc.select(connection, FACTS, this::factsOf).get(0);
  }

  private JsonObject factsOf(ResultSet row) throws SQLException {
    if (waiters.size() == SAMPLES_KEPT) {
      waiters.removeFirst();
    }
    waiters.addLast(row.getInt(3));
    return new JsonObject()
        .put("queueUsage", row.getDouble(1))
        .put("maxPreparedTransactions", row.getInt(2))
        .put("commitWaiters", List.copyOf(waiters));
  }
}
