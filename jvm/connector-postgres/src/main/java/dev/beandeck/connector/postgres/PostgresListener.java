package dev.beandeck.connector.postgres;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.RepeatingTask;
import dev.beandeck.connector.notifications.ChangeDispatcher;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.HealthCheck;
import dev.beandeck.connector.notifications.Heartbeat;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.WatchedTable;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.postgresql.PGNotification;

/**
 * Turns PostgreSQL's notifications into invalidations, and outlives lost connections. It counts as
 * listening only once a heartbeat has come back, since LISTEN can succeed and deliver nothing.
 */
final class PostgresListener {

  private static final int WAIT_MS = 50;
  private static final Duration MAX_SILENCE = Duration.ofSeconds(8);
  private static final Duration RECONNECT_DELAY = Duration.ofSeconds(1);
  private static final Duration CHECK_INTERVAL = Duration.ofSeconds(2);

  private final RepeatingTask worker =
      new RepeatingTask("postgres-listener", RECONNECT_DELAY, this::connectAndListen, this::end);
  private final Connections connections;
  private final List<WatchedTable> tables;
  private final ChangeDispatcher dispatcher;
  private final Heartbeat heartbeat;
  private final ChangeFeed feed;
  private final TriggerMonitor triggers;
  private final HealthCheckConnection checkConnection;
  private final HealthCheck healthCheck;
  private final AtomicBoolean repairWanted = new AtomicBoolean();
  private volatile boolean connected;
  private volatile boolean heartbeatReturned;
  private boolean hasFailed;

  /** The heartbeat is the one that the feed reports. */
  PostgresListener(
      Connections connections,
      List<WatchedTable> tables,
      ChangeDispatcher dispatcher,
      Heartbeat heartbeat,
      ChangeFeed feed) {
    this.connections = connections;
    this.tables = tables;
    this.dispatcher = dispatcher;
    this.heartbeat = heartbeat;
    this.feed = feed;
    triggers = new TriggerMonitor(tables, dispatcher, feed);
    checkConnection = new HealthCheckConnection(connections);
    healthCheck =
        new HealthCheck("postgres", CHECK_INTERVAL, feed, this::check, checkConnection::close);
  }

  void start() {
    worker.ensureRunning();
    worker.wake();
    healthCheck.ensureRunning();
    healthCheck.runSoon();
  }

  Outcome probe() {
    healthCheck.probe(asked -> heartbeatReturned && heartbeat.hasReturnedOneSentAfter(asked));
    return Outcome.applied(registeredTables());
  }

  Outcome reregister() {
    repairWanted.set(true);
    start();
    return probe();
  }

  Scripts scripts() {
    if (triggers.hierarchies().isEmpty()) {
      throw new Refusal("The listener has not been able to read the database's catalog yet.");
    }
    return TriggerSql.scriptsFor(triggers.hierarchies());
  }

  void close() {
    worker.stop();
    healthCheck.stop();
    feed.connecting(tables);
  }

  private void check() throws SQLException {
    boolean repair = repairWanted.getAndSet(false);
    try {
      checkConnection.run(
          connection -> {
            triggers.check(connection, repair);
            if (connected) {
              heartbeat.send(token -> Channel.sendHeartbeat(connection, token));
            }
          });
    } catch (SQLException | RuntimeException | LinkageError failure) {
      repairWanted.compareAndSet(false, repair);
      throw failure;
    }
  }

  private void connectAndListen() {
    try (TimeLimitedConnection limited = connections.openLongLived();
        var channel = new Channel(limited.connection())) {
      heartbeat.discardPending();
      connected = true;
      healthCheck.runSoon();
      listen(channel).ifPresent(this::fail);
    } catch (SQLException | RuntimeException | LinkageError failure) {
      fail(Fault.causedBy(Code.CONNECTION_FAILED, null, failure));
    }
  }

  /** Returns why the connection is unusable, or empty if the thread is to end. */
  private Optional<Fault> listen(Channel channel) throws SQLException {
    long lastActivity = System.nanoTime();
    while (!worker.isStopped() && !Thread.currentThread().isInterrupted()) {
      // Read before the wait, so that a pause of this JVM does not pass for a lost heartbeat.
      boolean overdue = heartbeat.isOverdue(MAX_SILENCE);
      List<PGNotification> received = channel.await(WAIT_MS);
      received.forEach(this::receive);
      dispatcher.processPending();
      overdue &= heartbeat.isOverdue(MAX_SILENCE);
      if (overdue || System.nanoTime() - lastActivity > MAX_SILENCE.toNanos()) {
        if (!channel.answers()) {
          return Optional.of(Fault.of(Code.CONNECTION_SILENT));
        } else if (overdue) {
          return Optional.of(Fault.of(Code.HEARTBEAT_LOST));
        }
        lastActivity = System.nanoTime();
      } else if (!received.isEmpty()) {
        lastActivity = System.nanoTime();
      }
    }
    return Optional.empty();
  }

  private void receive(PGNotification notification) {
    String payload = notification.getParameter();
    if (!payload.startsWith(Channel.HEARTBEAT)) {
      TriggerMessage.parse(payload, notification.getPID()).ifPresent(this::deliver);
    } else if (heartbeat.arrived(payload.substring(Channel.HEARTBEAT.length()))
        && !heartbeatReturned) {
      heartbeatReturned = true;
      for (WatchedTable table : tables) {
        if (hasFailed) {
          dispatcher.deliverAll(table, Operation.RESYNC);
        } else {
          dispatcher.invalidateQuietly(table);
        }
      }
      feed.listening();
    }
  }

  private void deliver(TriggerMessage message) {
    for (TableHierarchy hierarchy : triggers.hierarchiesOf(message.tableOid())) {
      dispatcher.deliver(message.toChangeOf(hierarchy));
    }
  }

  private void fail(Fault fault) {
    connected = false;
    heartbeatReturned = false;
    hasFailed = true;
    heartbeat.discardPending();
    if (!worker.isStopped()) {
      feed.failed(fault);
    }
  }

  private void end() {
    fail(Fault.of(Code.STOPPED));
  }

  private long registeredTables() {
    return triggers.hierarchies().stream()
        .filter(hierarchy -> hierarchy.faults().isEmpty())
        .count();
  }
}
