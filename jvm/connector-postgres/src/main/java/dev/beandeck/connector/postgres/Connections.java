package dev.beandeck.connector.postgres;

import dev.beandeck.connector.discovery.Threads;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.sql.DataSource;

/**
 * How to connect to the database. Every wait has a timeout, whatever the application has
 * configured.
 *
 * @param application resolves names the way the application's own statements do
 * @param dedicated opens a connection outside the pool, where that is possible
 */
public record Connections(ConnectionSource application, Optional<ConnectionSource> dedicated) {

  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  /** For a source that has no pool, so that each connection is a new one. */
  public static Connections unpooled(ConnectionSource source) {
    return new Connections(source, Optional.of(source));
  }

  /** For a source that borrows from this pool, which is null if it is not known. */
  public static Connections pooled(ConnectionSource source, DataSource pool) {
    return new Connections(
        source, Optional.ofNullable(pool).flatMap(DedicatedConnections::dedicated));
  }

  TimeLimitedConnection borrow() throws SQLException {
    return openInTime(application);
  }

  TimeLimitedConnection openLongLived() throws SQLException {
    return openInTime(dedicated.orElse(application));
  }

  private static TimeLimitedConnection openInTime(ConnectionSource source) throws SQLException {
    var opened = new CompletableFuture<TimeLimitedConnection>();
    Threads.startDaemon("postgres-connect", () -> open(source, opened));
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
