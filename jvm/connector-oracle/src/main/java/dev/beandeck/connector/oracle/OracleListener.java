package dev.beandeck.connector.oracle;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.RepeatingTask;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.HealthCheck;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.WatchedTable;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import oracle.jdbc.dcn.DatabaseChangeEvent;
import oracle.jdbc.dcn.TableChangeDescription;

/**
 * Keeps a registration alive, checks it against the database's own list, and handles its events.
 */
final class OracleListener implements AutoCloseable {
  private static final Duration REPEAT_INTERVAL = Duration.ofMillis(50);
  private static final int CHECKS_PER_HEARTBEAT_TIMEOUT = 3;
  private static final int ORA_NO_SUCH_TABLE = 942;
  private static final int ORA_NO_PRIVILEGE = 29972;

  private final OracleRegistration registration;
  private final CachedTables tables;
  private final Optional<HeartbeatTable> heartbeatTable;
  private final ChangeFeed feed;
  private final Set<WatchedTable> everRegistered = new HashSet<>();

  private final Duration heartbeatTimeout;
  private final HealthCheck healthCheck;
  private final RepeatingTask repeats;

  private boolean closed;
  private volatile int registered;

  private volatile boolean lost = true;
  private volatile String lastToken = "";

  OracleListener(
      OracleRegistration registration,
      CachedTables tables,
      Optional<HeartbeatTable> heartbeatTable,
      ChangeFeed feed,
      Duration checkInterval) {
    this.registration = registration;
    this.tables = tables;
    this.heartbeatTable = heartbeatTable;
    this.feed = feed;
    heartbeatTimeout = checkInterval.multipliedBy(CHECKS_PER_HEARTBEAT_TIMEOUT);
    healthCheck = new HealthCheck("oracle", checkInterval, feed, this::check, () -> {});
    repeats =
        new RepeatingTask("oracle-invalidation", REPEAT_INTERVAL, tables::repeatDue, () -> {});
  }

  /** The first check runs before the application can cache anything. */
  void start() {
    healthCheck.runHere();
    ensureRunning();
  }

  String user() {
    return registration.user();
  }

  boolean hasPendingRepeats() {
    return tables.hasPendingRepeats();
  }

  Outcome probe() {
    boolean answered =
        healthCheck.probe(
            asked ->
                lost
                    || heartbeatTable.isEmpty()
                    || heartbeatTable.get().heartbeat().hasReturnedOneSentAfter(asked));
    return answered
        ? Outcome.applied(registered)
        : Outcome.applied(0, "The database has not answered yet.");
  }

  Outcome reregister() {
    lost = true;
    ensureRunning();
    return probe();
  }

  @Override
  public void close() {
    repeats.stop();
    healthCheck.stop();
    synchronized (this) {
      closed = true;
      registration.close();
    }
  }

  private void ensureRunning() {
    healthCheck.ensureRunning();
    repeats.ensureRunning();
  }

  private synchronized void check() throws SQLException {
    try {
      registered = closed ? 0 : checkRegistration();
    } catch (SQLException | RuntimeException failure) {
      registered = 0;
      throw failure;
    }
  }

  /** Returns the number of tables that are registered. */
  private int checkRegistration() throws SQLException {
    if (heartbeatTable.isPresent()
        && heartbeatTable.get().heartbeat().isOverdue(heartbeatTimeout)) {
      markLost(Fault.of(Fault.Code.HEARTBEAT_LOST));
    }
    List<String> listed = lost ? List.of() : registration.registeredTables();
    if (!lost && listed.isEmpty() && !everRegistered.isEmpty()) {
      markLost(Fault.of(Fault.Code.REGISTRATION_GONE, String.valueOf(registration.regId()), null));
    }
    // The driver's thread may report a loss after the listing, and a new registration has no table.
    boolean reopening = lost;
    if (reopening && !reopen()) {
      return 0;
    }
    List<String> known = reopening ? List.of() : listed;

    int found =
        (int)
            tables.watched().stream()
                .filter(table -> isAmong(known, table.name()) || register(table))
                .count();
    if (heartbeatTable.isPresent()) {
      sendHeartbeat(heartbeatTable.get(), known);
    }
    feed.checked(registration.user());
    return found;
  }

  private boolean reopen() {
    registration.close();
    heartbeatTable.ifPresent(table -> table.heartbeat().discardPending());
    try {
      lost = false;
      registration.open(
          this::onEvent,
          failure -> markLost(Fault.causedBy(Fault.Code.CONNECTION_FAILED, null, failure)));
      feed.listening();
      return true;
    } catch (SQLException | RuntimeException failure) {
      markLost(
          failure instanceof SQLException refusal && refusal.getErrorCode() == ORA_NO_PRIVILEGE
              ? Fault.of(Fault.Code.PRIVILEGE_MISSING, registration.user(), "CHANGE NOTIFICATION")
              : Fault.causedBy(Fault.Code.CONNECTION_FAILED, null, failure));
      return false;
    }
  }

  /** What changed while the table was not registered is unknown, so all of it is invalidated. */
  private boolean register(WatchedTable table) {
    try {
      registration.add(table.sqlName());
    } catch (SQLException failure) {
      Fault.Code code =
          failure.getErrorCode() == ORA_NO_SUCH_TABLE
              ? Fault.Code.TABLE_MISSING
              : Fault.Code.INSTALL_FAILED;
      feed.unregistered(table, List.of(Fault.causedBy(code, table.name(), failure)));
      return false;
    }
    // A view or a synonym is registered as the tables behind it, whose events would match nothing.
    if (!isAmong(registration.registeredTables(), table.name())) {
      feed.unregistered(table, List.of(Fault.of(Fault.Code.NOT_A_TABLE, table.name(), null)));
      return false;
    }
    tables.invalidateAll(table, everRegistered.add(table) ? null : Operation.RESYNC);
    feed.registered(table, String.valueOf(registration.regId()), List.of());
    return true;
  }

  private void sendHeartbeat(HeartbeatTable table, List<String> known) throws SQLException {
    if (!isAmong(known, table.name())) {
      registration.add(table.name());
    }
    table
        .heartbeat()
        .send(
            token -> {
              lastToken = token;
              registration.update(table.updateSql());
            });
  }

  /** Runs on the driver's thread, which an exception would end silently. */
  private void onEvent(DatabaseChangeEvent event) {
    try {
      // The end of an old registration can be announced after the new one has begun.
      if (Objects.equals(registration.regId(), event.getRegId())) {
        handle(event);
      }
    } catch (RuntimeException failure) {
      markLost(Fault.causedBy(Fault.Code.STOPPED, null, failure));
    }
  }

  private void handle(DatabaseChangeEvent event) {
    String regId = String.valueOf(event.getRegId());
    switch (event.getEventType()) {
      case DEREG ->
          markLost(
              Fault.of(
                  event.getAdditionalEventType() == DatabaseChangeEvent.AdditionalEventType.TIMEOUT
                      ? Fault.Code.REGISTRATION_TIMED_OUT
                      : Fault.Code.REGISTRATION_GONE,
                  regId,
                  null));
      // Events that were not yet sent are kept only in the instance's memory.
      case STARTUP, SHUTDOWN, SHUTDOWN_ANY ->
          markLost(
              Fault.of(
                  Fault.Code.CONNECTION_FAILED, null, "Oracle announced " + event.getEventType()));
      default -> {
        for (TableChangeDescription change :
            Objects.requireNonNullElse(
                event.getTableChangeDescription(), new TableChangeDescription[0])) {
          heartbeatTable
              .filter(table -> TableNames.match(table.name(), change.getTableName()))
              .ifPresent(table -> table.heartbeat().arrived(lastToken));
          tables.deliver(
              change, event.getTransactionId() == null ? null : event.getTransactionId(true));
        }
      }
    }
  }

  private void markLost(Fault fault) {
    lost = true;
    feed.failed(fault);
  }

  private static boolean isAmong(List<String> reported, String table) {
    return reported.stream().anyMatch(name -> TableNames.match(table, name));
  }
}
