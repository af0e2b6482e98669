package dev.beandeck.connector.mysql;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.RepeatingTask;
import dev.beandeck.connector.Waiting;
import dev.beandeck.connector.jdbc.DatabaseClock;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.jdbc.TimeLimitedConnection;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.HealthCheck;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.WatchedTable;
import dev.beandeck.connector.notifications.setup.ChangeCapture;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.SocketTimeoutException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Reads the binary log from its present end, and invalidates everything whenever it has had to
 * start again. Its heartbeat writes nothing: it asks where the log ends, and arrives when the
 * reader has come that far.
 */
final class BinlogListener implements ChangeCapture.Listener {

  private static final System.Logger LOG = System.getLogger(BinlogListener.class.getName());
  private static final Duration RECONNECT_DELAY = Duration.ofSeconds(2);
  private static final Duration CHECK_INTERVAL = Duration.ofSeconds(2);
  private static final Duration REPEAT_INTERVAL = Duration.ofMillis(50);

  /** The server sends an event at least every second. */
  private static final Duration MAX_SILENCE = Duration.ofSeconds(3);

  private static final String CLOCK = "select cast(@@timestamp * 1000000 as signed)";

  private record Awaited(String token, long position) {}

  private final ChangeCapture.Context context;
  private final ChangeFeed feed;
  private final DatabaseClock clock = new DatabaseClock();
  private final RepeatingTask reader =
      new RepeatingTask(
          "mysql-listener",
          RECONNECT_DELAY,
          this::connectAndRead,
          () -> fail(Fault.of(Code.STOPPED)));
  private final RepeatingTask repeats;
  private final HealthCheck healthCheck;
  private volatile BinlogConnection connection;
  private volatile Login login;
  private volatile String user;
  private volatile Schema schema;
  private volatile boolean closed;
  private volatile long registeredTables;
  private TimeLimitedConnection statusConnection;
  private Awaited awaited;
  private long position;
  private long serverId;
  private long receivedNanos;
  private volatile boolean listening;
  private boolean hasFailed;

  BinlogListener(ChangeCapture.Context context) {
    this.context = context;
    feed = context.feed();
    repeats =
        new RepeatingTask(
            "mysql-repeats", REPEAT_INTERVAL, context.dispatcher()::processPending, () -> {});
    healthCheck =
        new HealthCheck("mysql", CHECK_INTERVAL, feed, this::check, this::closeStatusConnection);
  }

  @Override
  public void start() {
    reader.ensureRunning();
    reader.wake();
    repeats.ensureRunning();
    healthCheck.ensureRunning();
  }

  @Override
  public Outcome probe() {
    healthCheck.probe(asked -> listening && context.heartbeat().hasReturnedOneSentAfter(asked));
    return Outcome.applied(registeredTables);
  }

  /**
   * A new connection reads the schema again, which a new privilege changes without a trace in the
   * log.
   */
  @Override
  public Outcome reregister() {
    BinlogConnection old = connection;
    abort();
    start();
    Waiting.until(() -> listening && !Objects.equals(connection, old), MAX_SILENCE);
    return probe();
  }

  @Override
  public ChangeSource.Scripts scripts() {
    return new ChangeSource.Scripts("", "");
  }

  /** Row events do not name their session. */
  @Override
  public OptionalLong senderOf(Connection writing) {
    return OptionalLong.empty();
  }

  @Override
  public void close() {
    closed = true;
    abort();
    reader.stop();
    repeats.stop();
    healthCheck.stop();
    feed.connecting(context.cache().tables());
  }

  private void connectAndRead() {
    try {
      Optional<Fault> obstacle = findLogin();
      if (obstacle.isPresent()) {
        fail(obstacle.get());
        return;
      }
      LogStatus start;
      try (TimeLimitedConnection asking = ServerAddress.withoutDatabase(login).open()) {
        start = LogStatus.read(asking.connection());
      }
      var events = new EventReader(context, start, this::reloadSchema, clock, this::reached);
      beginAt(start);
      connection = new BinlogConnection(ServerAddress.of(login), login, start);
      if (!closed) {
        connection.read(events);
      }
    } catch (SQLException | IOException | RuntimeException | LinkageError failure) {
      fail(
          failure.getCause() instanceof SocketTimeoutException
              ? Fault.of(Code.CONNECTION_SILENT)
              : Fault.causedBy(Code.CONNECTION_FAILED, null, failure));
    }
  }

  /** Returns why the log cannot be read, if there is a reason. */
  private Optional<Fault> findLogin() throws SQLException {
    try (TimeLimitedConnection borrowed = context.connections().borrow()) {
      Optional<Login> found = context.connections().replicationLogin(borrowed.connection());
      var requirements = BinlogRequirements.check(borrowed.connection(), found);
      login = found.orElse(null);
      user = requirements.user();
      return requirements.obstacles().stream().findFirst();
    }
  }

  private Schema reloadSchema() throws SQLException {
    try (TimeLimitedConnection borrowed = context.connections().borrow()) {
      schema = Schema.read(borrowed.connection(), context.cache().tables());
      healthCheck.runSoon();
      return schema;
    }
  }

  private synchronized void beginAt(LogStatus start) {
    position = start.position();
    serverId = start.serverId();
  }

  private synchronized void reached(long newPosition) {
    position = Math.max(position, newPosition);
    receivedNanos = System.nanoTime();
    if (!listening && !closed) {
      listening = true;
      for (WatchedTable table : context.cache().tables()) {
        if (hasFailed) {
          context.dispatcher().deliverAll(table, Operation.RESYNC);
        } else {
          context.dispatcher().invalidateQuietly(table);
        }
      }
      feed.listening();
      healthCheck.runSoon();
    }
    completeHeartbeat();
  }

  private synchronized void awaitPosition(String token, LogStatus status) {
    if (status.serverId() != serverId) {
      // After a failover the old server may go on sending heartbeats, and no changes.
      abort();
      return;
    }
    awaited = new Awaited(token, status.position());
    completeHeartbeat();
  }

  private void completeHeartbeat() {
    if (awaited != null
        && position >= awaited.position()
        && System.nanoTime() - receivedNanos < MAX_SILENCE.toNanos()) {
      context.heartbeat().arrived(awaited.token());
      awaited = null;
    }
  }

  private synchronized void fail(Fault fault) {
    listening = false;
    hasFailed = true;
    awaited = null;
    context.heartbeat().discardPending();
    if (!closed) {
      feed.failed(fault);
    }
  }

  private void check() throws SQLException {
    if (!listening) {
      closeStatusConnection();
      return;
    }
    try {
      if (statusConnection == null) {
        statusConnection = ServerAddress.withoutDatabase(login).open();
      }
      Connection asking = statusConnection.connection();
      clock.synchronize(asking, CLOCK);
      report(LogStatus.read(asking));
      // Asked again, as a heartbeat vouches for all that was committed before it set out.
      context.heartbeat().send(token -> awaitPosition(token, LogStatus.read(asking)));
    } catch (SQLException | RuntimeException failure) {
      closeStatusConnection();
      throw failure;
    }
  }

  private void report(LogStatus status) {
    Schema known = schema;
    long registered = 0;
    for (WatchedTable table : context.cache().tables()) {
      TableName name = known.nameOf(table);
      List<Fault> faults =
          status.logs(name.database())
              ? known.faultsOf(table)
              : List.of(Fault.of(Code.NOT_LOGGED, name.toString(), null));
      if (faults.isEmpty()) {
        feed.registered(table, null, known.warningsOf(table));
        registered++;
      } else {
        feed.unregistered(table, faults);
      }
    }
    registeredTables = registered;
    feed.checked(user);
  }

  private void abort() {
    try {
      BinlogConnection open = connection;
      if (open != null) {
        open.abort();
      }
    } catch (IOException failure) {
      LOG.log(Level.DEBUG, "Cannot close the connection: {0}", Refusal.reasonFor(failure));
    }
  }

  private void closeStatusConnection() {
    TimeLimitedConnection closing = statusConnection;
    statusConnection = null;
    TimeLimitedConnection.closeQuietly(closing);
  }
}
