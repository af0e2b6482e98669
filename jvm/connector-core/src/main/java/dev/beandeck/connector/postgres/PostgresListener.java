package dev.beandeck.connector.postgres;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.RepeatingInvalidator;
import dev.beandeck.connector.notifications.WatchedTable;
import java.lang.System.Logger.Level;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * A thread that turns PostgreSQL's notifications into invalidations, and outlives lost connections.
 */
public final class PostgresListener implements AutoCloseable {

  private static final System.Logger LOG = System.getLogger(PostgresListener.class.getName());
  private static final int WAIT_MS = 100;
  private static final Duration UPKEEP_INTERVAL = Duration.ofSeconds(5);
  private static final Duration RECONNECT_DELAY = Duration.ofSeconds(1);
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

  /**
   * The two ways to the database.
   *
   * @param application borrowed briefly to install triggers, as it resolves names the way the
   *     application's own statements do
   * @param dedicated kept for listening
   */
  public record Connections(ConnectionSource application, ConnectionSource dedicated) {}

  private final Connections connections;
  private final List<WatchedTable> tables;
  private final RepeatingInvalidator cache;
  private final ChangeFeed feed;
  private final CountDownLatch stop = new CountDownLatch(1);
  private final Thread thread = new Thread(this::run, "beandeck-postgres-listener");
  private boolean hasListened;

  public PostgresListener(
      Connections connections, List<WatchedTable> tables, Invalidator cache, ChangeFeed feed) {
    this.connections = connections;
    this.tables = tables;
    this.cache = new RepeatingInvalidator(cache);
    this.feed = feed;
  }

  public void start() {
    feed.connecting(tables);
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    stop.countDown();
    try {
      thread.join(STOP_TIMEOUT.toMillis());
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      do {
        try (Connection connection = connections.dedicated().open()) {
          listen(Channel.listenOn(connection));
        } catch (SQLException | RuntimeException | LinkageError failure) {
          report(Refusal.reasonFor(failure));
        }
      } while (!stop.await(RECONNECT_DELAY.toMillis(), TimeUnit.MILLISECONDS));
    } catch (InterruptedException interrupted) {
      report("The listening thread was interrupted.");
    }
  }

  private void listen(Channel channel) throws SQLException {
    var subscriptions = new Subscriptions(tables, feed);
    List<WatchedTable> joined = subscribe(subscriptions);
    if (hasListened) {
      joined.forEach(table -> feed.heard(table, Operation.RESYNC, null));
    }
    hasListened = true;
    feed.listening();

    long lastUpkeep = System.nanoTime();
    while (stop.getCount() > 0) {
      channel.await(WAIT_MS).forEach(notice -> deliver(notice, subscriptions));
      cache.repeatThoseDue();
      if (System.nanoTime() - lastUpkeep > UPKEEP_INTERVAL.toNanos()) {
        channel.ping();
        if (subscriptions.hasPending()) {
          subscribe(subscriptions);
        }
        lastUpkeep = System.nanoTime();
      }
    }
    channel.leave();
  }

  /** Whatever was cached before a table joined may have changed unheard. */
  private List<WatchedTable> subscribe(Subscriptions subscriptions) throws SQLException {
    List<WatchedTable> joined = subscriptions.subscribePending(connections.application());
    joined.forEach(table -> cache.invalidate(table, null));
    return joined;
  }

  private void deliver(Notice notice, Subscriptions subscriptions) {
    for (WatchedTable table : subscriptions.tablesOf(notice)) {
      cache.invalidate(table, notice.id());
      feed.heard(table, notice.operation(), notice.id());
    }
  }

  private void report(String reason) {
    if (stop.getCount() > 0 && feed.failed(reason)) {
      LOG.log(Level.WARNING, "Database changes are not reaching the cache: {0}", reason);
    }
  }
}
