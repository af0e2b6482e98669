package dev.beandeck.connector.postgres;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.RepeatingTask;
import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.jdbc.TimeLimitedConnection;
import dev.beandeck.connector.notifications.ChangeDispatcher;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.HealthCheck;
import dev.beandeck.connector.notifications.Heartbeat;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.WatchedTable;
import dev.beandeck.connector.notifications.setup.ChangeCapture;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import org.postgresql.PGNotification;

/**
 * Turns PostgreSQL's notifications into invalidations, and outlives lost connections. It counts as
 * listening only once a heartbeat has come back, since LISTEN can succeed and deliver nothing.
 */
final class PostgresListener implements ChangeCapture.Listener, ChangeStream.Progress {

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
  private final ChangeStream stream;
  private final HealthCheckConnection checkConnection;
  private final HealthCheck healthCheck;
  private final AtomicBoolean repairWanted = new AtomicBoolean();
  private volatile boolean connected;
  private volatile boolean heartbeatReturned;
  private boolean hasFailed;

  PostgresListener(ChangeCapture.Context context, ChangeStream stream) {
    this.stream = stream;
    connections = context.connections();
    tables = context.cache().tables();
    dispatcher = context.dispatcher();
    heartbeat = context.heartbeat();
    feed = context.feed();
    checkConnection = new HealthCheckConnection(connections);
    healthCheck =
        new HealthCheck("postgres", CHECK_INTERVAL, feed, this::check, checkConnection::close);
  }

  @Override
  public void start() {
    worker.ensureRunning();
    worker.wake();
    healthCheck.ensureRunning();
    healthCheck.runSoon();
  }

  @Override
  public Outcome probe() {
    healthCheck.probe(asked -> heartbeatReturned && heartbeat.hasReturnedOneSentAfter(asked));
    return Outcome.applied(stream.registeredTables());
  }

  @Override
  public Outcome reregister() {
    repairWanted.set(true);
    start();
    return probe();
  }

  @Override
  public Scripts scripts() {
    return stream.scripts();
  }

  @Override
  public OptionalLong senderOf(Connection connection) throws SQLException {
    return stream.senderOf(connection);
  }

  @Override
  public void close() {
    worker.stop();
    healthCheck.stop();
    stream.close();
    feed.connecting(tables);
  }

  private void check() throws SQLException {
    boolean repair = repairWanted.getAndSet(false);
    try {
      checkConnection.run(
          connection -> {
            Optional<Fault> obstacle = stream.check(connection, repair);
            if (connected && obstacle.isPresent()) {
              pause(obstacle.get());
            } else if (connected) {
              heartbeat.send(token -> sendHeartbeat(connection, token));
            }
          });
    } catch (SQLException | RuntimeException | LinkageError failure) {
      repairWanted.compareAndSet(false, repair);
      throw failure;
    }
  }

  private void sendHeartbeat(Connection connection, String token) throws SQLException {
    stream.sendHeartbeat(connection, token);
    connection.commit();
  }

  private void connectAndListen() {
    try (TimeLimitedConnection limited = connections.openLongLived();
        var channel = new Channel(limited.connection(), stream)) {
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
      received.forEach(notification -> stream.receive(notification, this));
      dispatcher.processPending();
      overdue &= heartbeat.isOverdue(MAX_SILENCE);
      if (overdue || System.nanoTime() - lastActivity > MAX_SILENCE.toNanos()) {
        if (!channel.answers()) {
          return Optional.of(Fault.of(Code.CONNECTION_SILENT));
        } else if (overdue) {
          return Optional.of(stream.lostHeartbeat());
        }
        lastActivity = System.nanoTime();
      } else if (!received.isEmpty()) {
        lastActivity = System.nanoTime();
      }
    }
    return Optional.empty();
  }

  @Override
  public synchronized void heartbeatArrived(String token) {
    if (heartbeat.arrived(token) && !heartbeatReturned) {
      for (WatchedTable table : tables) {
        if (hasFailed) {
          dispatcher.deliverAll(table, Operation.RESYNC);
        } else {
          dispatcher.invalidateQuietly(table);
        }
      }
      feed.listening();
      // Last, because a probe returns as soon as this is set.
      heartbeatReturned = true;
    }
  }

  @Override
  public synchronized void interrupted(Fault cause) {
    hasFailed |= heartbeatReturned;
    heartbeatReturned = false;
    feed.interrupted(cause);
  }

  @Override
  public void checkSoon() {
    healthCheck.runSoon();
  }

  /** A reader that has gone is replaced within seconds, which is no failure yet. */
  private synchronized void pause(Fault obstacle) {
    heartbeat.discardPending();
    interrupted(obstacle);
    if (obstacle.code() != Code.READER_GONE) {
      hasFailed = true;
      feed.failed(obstacle);
    }
  }

  private synchronized void fail(Fault fault) {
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
}
