package dev.beandeck.connector.jdbc;

import dev.beandeck.connector.discovery.Threads;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import javax.sql.DataSource;

/**
 * How to connect to the database. Every wait has a timeout, whatever the application has
 * configured.
 *
 * @param application resolves names the way the application's own statements do
 * @param dedicated opens a connection outside the pool, where that is possible
 * @param login the application's own, as far as it can be read
 */
public record Connections(
    ConnectionSource application, Optional<ConnectionSource> dedicated, Supplier<Login> login) {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  /** For a source that has no pool, so that each connection is a new one. */
  public static Connections unpooled(ConnectionSource source, Supplier<Login> login) {
    return new Connections(source, Optional.of(source), login);
  }

  /** For a source that borrows from this pool, which is null if it is not known. */
  public static Connections pooled(ConnectionSource source, DataSource pool) {
    return new Connections(
        source,
        Optional.ofNullable(pool).flatMap(DedicatedConnections::dedicated),
        () -> PoolLogin.of(pool));
  }

  public TimeLimitedConnection borrow() throws SQLException {
    return openInTime(application);
  }

  public TimeLimitedConnection openLongLived() throws SQLException {
    return openInTime(dedicated.orElse(application));
  }

  /**
   * The login for reading the database's log. It is read for each use, as a pool's password may be
   * rotated. Empty if neither the pool nor the settings name a user.
   *
   * @param open one of the application's connections, for the URL that a pool may not tell
   */
  public Optional<Login> replicationLogin(Connection open) throws SQLException {
    Login own = login.get();
    String url = setting("url").orElse(own.url() == null ? open.getMetaData().getURL() : own.url());
    Login found = Login.of(url, own.properties());
    Login chosen =
        setting("user").map(user -> found.as(user, setting("password").orElse(""))).orElse(found);
    return chosen.user() == null ? Optional.empty() : Optional.of(chosen);
  }

  /** The system property {@code beandeck.replication.NAME}, or the variable of the same name. */
  public static Optional<String> setting(String name) {
    String property = "beandeck.replication." + name;
    String variable = property.replaceAll("[.-]", "_").toUpperCase(Locale.ROOT);
    return Optional.ofNullable(System.getProperty(property, System.getenv(variable)))
        .filter(value -> !value.isEmpty());
  }

  static TimeLimitedConnection openInTime(ConnectionSource source) throws SQLException {
    var opened = new CompletableFuture<TimeLimitedConnection>();
    Threads.startDaemon("connect", () -> open(source, opened));
    try {
      return opened.orTimeout(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS).join();
    } catch (CompletionException failure) {
      if (failure.getCause() instanceof TimeoutException) {
        throw new SQLTimeoutException("No connection in " + TIMEOUT.toSeconds() + " seconds");
      }
      throw failure;
    }
  }

  private static void open(
      ConnectionSource source, CompletableFuture<TimeLimitedConnection> opened) {
    try {
      TimeLimitedConnection limited = TimeLimitedConnection.of(source.open(), TIMEOUT);
      if (!opened.complete(limited)) {
        limited.close();
      }
    } catch (SQLException | RuntimeException | LinkageError failure) {
      opened.completeExceptionally(failure);
    }
  }
}
