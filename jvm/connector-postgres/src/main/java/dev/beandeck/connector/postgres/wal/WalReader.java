package dev.beandeck.connector.postgres.wal;

import dev.beandeck.connector.Waiting;
import dev.beandeck.connector.discovery.Threads;
import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.jdbc.TimeLimitedConnection;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.postgresql.PGConnection;

/**
 * Reads a database's log for all nodes. Every node may try, and the one that creates the slot is
 * the reader. The slot is temporary, so the server drops it, and keeps no more log for it, as soon
 * as that node is gone or silent.
 */
public final class WalReader implements AutoCloseable {

  /** An SQL expression. Slots are named for the whole server. */
  public static final String SLOT_NAME =
      "(select 'beandeck_' || oid from pg_database where datname = current_database())";

  private static final System.Logger LOG = System.getLogger(WalReader.class.getName());
  private static final String DUPLICATE_OBJECT = "42710";
  private static final String LOCK_TIMEOUT = "55P03";
  private static final Duration RETRY_DELAY = Duration.ofSeconds(5);
  private static final Duration BATCH_TIME = Duration.ofMillis(10);
  private static final Duration UPKEEP_INTERVAL = Duration.ofSeconds(1);
  private static final int IDLE_WAIT_MS = 100;
  private static final int SLOT_TIMEOUT_MS = 60_000;

  /** These limit how long the slot can outlive a frozen node, or wait for transactions to end. */
  private static final String SESSION_SETTINGS =
      """
      select set_config(name, wanted, false) from pg_settings join (values
        ('wal_sender_timeout', '15s'), ('idle_session_timeout', '15s'), ('lock_timeout', '30s'),
        ('statement_timeout', '0'), ('TimeZone', 'UTC'), ('quote_all_identifiers', 'off')
      ) settings(name, wanted) using (name)
      """;

  /**
   * A long transaction, or a reader that cannot keep up, makes even a slot that is read retain log.
   */
  private static final String EXCESS_LOG =
      """
      select pg_size_pretty(retained) from pg_replication_slots,
        pg_wal_lsn_diff(pg_current_wal_lsn(), restart_lsn) retained
      where slot_name = ? and retained > 2 * pg_size_bytes(current_setting('max_wal_size'))
      """;

  private Thread thread;
  private volatile Connection waitingForSlot;
  private volatile boolean closed;
  private volatile Fault failure;
  private volatile long retryNanos = System.nanoTime();

  /** Returns at once. After a failure it leaves the other nodes a turn, unless it is urgent. */
  public synchronized void tryToRead(Login login, boolean urgent) {
    boolean due = urgent || System.nanoTime() - retryNanos >= 0;
    if (!closed && due && (thread == null || !thread.isAlive())) {
      thread = Threads.startDaemon("postgres-wal-reader", () -> run(login));
    }
  }

  /** Why this node's last attempt failed. */
  public Optional<Fault> failure() {
    return Optional.ofNullable(failure);
  }

  public void forgetFailure() {
    failure = null;
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      Connection waiting = waitingForSlot;
      if (waiting != null) {
        waiting.unwrap(PGConnection.class).cancelQuery();
      }
    } catch (SQLException unreachable) {
      LOG.log(
          Level.DEBUG,
          "Cannot cancel the creation of the slot: SQLSTATE {0}",
          unreachable.getSQLState());
    }
    Waiting.until(() -> thread == null || !thread.isAlive(), Duration.ofSeconds(3));
  }

  private void run(Login login) {
    try (TimeLimitedConnection relaying =
        login.with(Map.of("ApplicationName", "beandeck relay")).open()) {
      var relay = new Relay(relaying.connection());
      Optional<Fault> reason = read(login, relaying.connection(), relay);
      reason.ifPresent(this::failed);
      relay.announceReaderChange();
    } catch (SQLException cause) {
      if (!DUPLICATE_OBJECT.equals(cause.getSQLState())) {
        failed(
            LOCK_TIMEOUT.equals(cause.getSQLState())
                ? Fault.of(Code.SLOT_WAITING)
                : Fault.causedBy(Code.READER_FAILED, null, cause));
      }
    } catch (IOException | RuntimeException | LinkageError cause) {
      failed(Fault.causedBy(Code.READER_FAILED, null, cause));
    }
  }

  /** Returns why it gave the slot up, or empty if it was closed. */
  private Optional<Fault> read(Login login, Connection relaying, Relay relay)
      throws SQLException, IOException {
    String slot = Jdbc.text(relaying, "select " + SLOT_NAME);
    try (Connection replication = openForReplication(login)) {
      createSlot(replication, slot);
      var stream =
          new ReplicationStream(
              replication,
              "START_REPLICATION SLOT "
                  + slot
                  + " LOGICAL 0/0 (\"include-timestamp\" '1', \"skip-empty-xacts\" '1')");
      relay.announceReaderChange();
      while (!closed) {
        relayFor(UPKEEP_INTERVAL, stream, relay);
        relay.refreshSubscriptions();
        List<String> excess = Jdbc.select(relaying, EXCESS_LOG, row -> row.getString(1), slot);
        if (!excess.isEmpty()) {
          return Optional.of(Fault.of(Code.WAL_RETAINED, slot, excess.get(0)));
        }
      }
      return Optional.empty();
    }
  }

  /** A change after a quiet time is sent at once. Those that follow it closely share a batch. */
  private void relayFor(Duration time, ReplicationStream stream, Relay relay)
      throws SQLException, IOException {
    long started = System.nanoTime();
    long nextBatchNanos = started;
    while (!closed && System.nanoTime() - started < time.toNanos()) {
      int untilNextBatchMs =
          (int) Math.max(1, TimeUnit.NANOSECONDS.toMillis(nextBatchNanos - System.nanoTime()));
      Optional<ReplicationStream.Line> line =
          stream.read(relay.hasWaiting() ? untilNextBatchMs : IDLE_WAIT_MS);
      if (line.isPresent()) {
        relay.accept(line.get());
      }
      if (relay.hasWaiting() && System.nanoTime() - nextBatchNanos >= 0) {
        relay.flush();
        nextBatchNanos = System.nanoTime() + BATCH_TIME.toNanos();
      }
    }
  }

  private static Connection openForReplication(Login login) throws SQLException {
    return login
        .with(
            Map.of(
                "replication",
                "database",
                "preferQueryMode",
                "simple",
                "assumeMinServerVersion",
                "10",
                "ApplicationName",
                "beandeck reader"))
        .open()
        .connection();
  }

  /** The server answers only when the transactions that are running now have ended. */
  private void createSlot(Connection replication, String slot) throws SQLException {
    Jdbc.execute(replication, SESSION_SETTINGS);
    replication.setNetworkTimeout(Runnable::run, SLOT_TIMEOUT_MS);
    waitingForSlot = replication;
    try {
      Jdbc.execute(
          replication,
          "CREATE_REPLICATION_SLOT " + slot + " TEMPORARY LOGICAL test_decoding NOEXPORT_SNAPSHOT");
    } finally {
      waitingForSlot = null;
    }
  }

  private void failed(Fault fault) {
    failure = fault;
    retryNanos = System.nanoTime() + RETRY_DELAY.toNanos();
  }
}
