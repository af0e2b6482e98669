package dev.beandeck.connector.postgres;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.ChangeDispatcher;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Heartbeat;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.OwnWrites;
import dev.beandeck.connector.notifications.WorkInProgress;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.postgresql.PGConnection;

/**
 * Builds and runs the PostgreSQL listener of one unit, for any provider. It can be closed and
 * started again, and keeps its counts.
 */
public final class PostgresChangeSource implements ChangeSource, AutoCloseable {

  private final Heartbeat heartbeat = new Heartbeat();
  private final ChangeFeed feed = new ChangeFeed("postgresql", heartbeat);
  private final OwnWrites ownWrites = new OwnWrites();
  private volatile PostgresListener listener;

  /**
   * Never throws. A failure, also of either supplier, is reported in the feed.
   *
   * @param work what may put an old row in the cache after its invalidation
   * @return the provider's cache, or empty if the listener did not start
   */
  public synchronized <T extends Invalidator> Optional<T> start(
      Supplier<T> provider, Supplier<Connections> connections, List<WorkInProgress> work) {
    try {
      T cache = provider.get();
      feed.connecting(cache.tables());
      var dispatcher = new ChangeDispatcher(cache, ownWrites, work, feed);
      listener =
          new PostgresListener(connections.get(), cache.tables(), dispatcher, heartbeat, feed);
      listener.start();
      return Optional.of(cache);
    } catch (RuntimeException | LinkageError failure) {
      feed.failed(Fault.causedBy(Fault.Code.START_FAILED, null, failure));
      return Optional.empty();
    }
  }

  /**
   * Records that the provider wrote a row, so that its notification can be skipped. Runs no SQL.
   */
  public void recordOwnWrite(
      OwnWrites.Transaction transaction, Connection connection, String root, String id)
      throws SQLException {
    ownWrites.wrote(transaction, connection.unwrap(PGConnection.class).getBackendPID(), root, id);
  }

  @Override
  public ChangeFeed feed() {
    return feed;
  }

  @Override
  public Outcome probe() {
    return running().probe();
  }

  @Override
  public Outcome reregister() {
    return running().reregister();
  }

  @Override
  public Optional<Scripts> scripts() {
    return Optional.of(running().scripts());
  }

  @Override
  public synchronized void close() {
    if (listener != null) {
      listener.close();
      listener = null;
    }
  }

  private PostgresListener running() {
    return Optional.ofNullable(listener)
        .orElseThrow(() -> new Refusal("The listener has not started."));
  }
}
