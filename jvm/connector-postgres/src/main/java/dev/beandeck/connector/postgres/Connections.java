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
 * The ways to the database. No wait on them is endless, whatever the application has configured.
 *
 * @param application resolves names the way the application's own statements do
 * @param beside opens a connection that no pool will miss, where that is possible
 */
public record Connections(ConnectionSource application, Optional<ConnectionSource> beside) {

  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  /** For a source that has no pool, so that each connection is a new one. */
  public static Connections unpooled(ConnectionSource source) {
    return new Connections(source, Optional.of(source));
  }

  /** For a source that borrows from this pool, which is null if it is not known. */
  public static Connections pooled(ConnectionSource source, DataSource pool) {
    return new Connections(source, Optional.ofNullable(pool).flatMap(DedicatedConnections::beside));
  }

  Lease borrow() throws SQLException {
    return openInTime(application);
  }

  Lease openToKeep() throws SQLException {
    return openInTime(beside.orElse(application));
  }

  private static Lease openInTime(ConnectionSource source) throws SQLException {
    var opened = new CompletableFuture<Lease>();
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

  private static void open(ConnectionSource source, CompletableFuture<Lease> opened) {
    try {
      Lease lease = Lease.of(source.open(), TIMEOUT);
      if (!opened.complete(lease)) {
        lease.close();
      }
    } catch (SQLException | RuntimeException | LinkageError failure) {
      opened.completeExceptionally(failure);
    }
  }
}
