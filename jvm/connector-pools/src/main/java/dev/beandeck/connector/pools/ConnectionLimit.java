package dev.beandeck.connector.pools;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.discovery.Threads;
import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.jdbc.TimeLimitedConnection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * The most connections that a pool's database accepts. It is read once an hour, in the background,
 * on a connection of its own, so that the pool's own figures stay as they are.
 */
final class ConnectionLimit {

  private static final long PAUSE_NANOS = TimeUnit.HOURS.toNanos(1);

  private static final long PAUSE_AFTER_FAILURE_NANOS = TimeUnit.MINUTES.toNanos(10);

  /** Each gives the limit for ordinary users, and a text that tells one server from another. */
  private static final String POSTGRESQL =
      "select current_setting('max_connections')::int"
          + " - current_setting('superuser_reserved_connections')::int"
          + " - coalesce(current_setting('reserved_connections', true)::int, 0),"
          + " extract(epoch from pg_postmaster_start_time())::text";

  private static final String MYSQL = "select @@max_connections, concat(@@hostname, ':', @@port)";

  private final Supplier<Login> login;
  private long askedAt = System.nanoTime() - PAUSE_NANOS;
  private volatile JsonObject latest;

  ConnectionLimit(Supplier<Login> login) {
    this.login = login;
  }

  /** Null until it has been read, and for other databases. */
  synchronized JsonObject latest() {
    if (System.nanoTime() - askedAt >= (latest == null ? PAUSE_AFTER_FAILURE_NANOS : PAUSE_NANOS)) {
      askedAt = System.nanoTime();
      Threads.startDaemon("connection-limit", this::read);
    }
    return latest;
  }

  private void read() {
    try {
      Login given = login.get();
      Login plain = Login.of(Objects.toString(given.url(), ""), given.properties());
      boolean isPostgres = plain.url().startsWith("jdbc:postgresql:");
      if (isPostgres || plain.url().matches("(?s)jdbc:(mysql|mariadb):.*")) {
        try (TimeLimitedConnection open = plain.open()) {
          latest =
              Jdbc.select(
                      open.connection(), isPostgres ? POSTGRESQL : MYSQL, ConnectionLimit::toJson)
                  .get(0);
        }
      }
    } catch (SQLException | RuntimeException | LinkageError unreadable) {
      // The console says that the limit is not known.
    }
  }

  private static JsonObject toJson(ResultSet row) throws SQLException {
    return new JsonObject().put("maxConnections", row.getInt(1)).put("server", row.getString(2));
  }
}
