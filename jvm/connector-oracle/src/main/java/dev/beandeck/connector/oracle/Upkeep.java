package dev.beandeck.connector.oracle;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.WatchedTable;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import oracle.jdbc.dcn.DatabaseChangeEvent;
import oracle.jdbc.dcn.TableChangeDescription;

/** Keeps a registration alive, checks it against the database's own list, and takes its events. */
final class Upkeep implements AutoCloseable {
  private static final long CHECK_MS = 5_000;
  private static final long REPEAT_MS = 50;
  private static final Duration HEARTBEAT_LIMIT = Duration.ofSeconds(15);
  private static final Duration PROBE_LIMIT = Duration.ofSeconds(4);
  private static final int ORA_NO_SUCH_TABLE = 942;
  private static final int ORA_NO_PRIVILEGE = 29972;

  private final Registrar registrar;
  private final CachedTables tables;
  private final Optional<Pulse> pulse;
  private final ChangeFeed feed;
  private final Set<WatchedTable> everRegistered = new HashSet<>();

  /** Two, so that a database that does not answer holds up no invalidation. */
  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(
          2,
          task -> {
            var thread = new Thread(task, "beandeck-oracle");
            thread.setDaemon(true);
            return thread;
          });

  private volatile boolean lost = true;
  private volatile String beat = "";

  Upkeep(Registrar registrar, CachedTables tables, Optional<Pulse> pulse, ChangeFeed feed) {
    this.registrar = registrar;
    this.tables = tables;
    this.pulse = pulse;
    this.feed = feed;
  }

  /** The first round runs before the application can cache anything. */
  void start() {
    round();
    var unusedRounds =
        threads.scheduleWithFixedDelay(this::round, CHECK_MS, CHECK_MS, TimeUnit.MILLISECONDS);
    var unusedRepeats =
        threads.scheduleWithFixedDelay(
            tables::repeatThoseDue, REPEAT_MS, REPEAT_MS, TimeUnit.MILLISECONDS);
  }

  String user() {
    return registrar.user();
  }

  Outcome probe(boolean afresh) {
    long start = System.nanoTime();
    lost |= afresh;
    try {
      int registered =
          threads.submit(this::round).get(PROBE_LIMIT.toMillis(), TimeUnit.MILLISECONDS);
      while (!lost
          && pulse.isPresent()
          && !pulse.get().heartbeat().hasReturnedOneSentAfter(start)
          && System.nanoTime() - start < PROBE_LIMIT.toNanos()) {
        Thread.sleep(10);
      }
      return Outcome.applied(registered);
    } catch (ExecutionException | TimeoutException silent) {
      return Outcome.applied(0, "The database has not answered yet.");
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return Outcome.applied(0, "The wait for the database was interrupted.");
    }
  }

  @Override
  public synchronized void close() {
    threads.shutdownNow();
    registrar.close();
  }

  /** Returns the number of tables that are registered. */
  private synchronized int round() {
    if (threads.isShutdown()) {
      return 0;
    }
    try {
      if (pulse.isPresent() && pulse.get().heartbeat().isOverdue(HEARTBEAT_LIMIT)) {
        lose(Fault.of(Fault.Code.HEARTBEAT_LOST));
      }
      List<String> known = lost ? List.of() : registrar.registeredTables();
      if (!lost && known.isEmpty() && !everRegistered.isEmpty()) {
        lose(Fault.of(Fault.Code.REGISTRATION_GONE, String.valueOf(registrar.regId()), null));
      }
      if (lost && !reopen()) {
        return 0;
      }
      int registered =
          (int)
              tables.watched().stream()
                  .filter(table -> isAmong(known, table.name()) || register(table))
                  .count();
      if (pulse.isPresent()) {
        sendHeartbeat(pulse.get(), known);
      }
      feed.checked(registrar.user());
      return registered;
    } catch (SQLException | RuntimeException failure) {
      feed.checkFailed(Fault.causedBy(Fault.Code.CHECK_FAILED, null, failure));
      return 0;
    }
  }

  private boolean reopen() {
    registrar.close();
    pulse.ifPresent(present -> present.heartbeat().giveUp());
    try {
      lost = false;
      registrar.open(
          this::hear, failure -> lose(Fault.causedBy(Fault.Code.CONNECTION_FAILED, null, failure)));
      feed.listening();
      return true;
    } catch (SQLException | RuntimeException failure) {
      lose(
          failure instanceof SQLException refusal && refusal.getErrorCode() == ORA_NO_PRIVILEGE
              ? Fault.of(Fault.Code.PRIVILEGE_MISSING, registrar.user(), "CHANGE NOTIFICATION")
              : Fault.causedBy(Fault.Code.CONNECTION_FAILED, null, failure));
      return false;
    }
  }

  /** What changed while the table was not registered is unknown, so all of it is invalidated. */
  private boolean register(WatchedTable table) {
    try {
      registrar.add(table.sqlName());
    } catch (SQLException failure) {
      Fault.Code code =
          failure.getErrorCode() == ORA_NO_SUCH_TABLE
              ? Fault.Code.TABLE_MISSING
              : Fault.Code.INSTALL_FAILED;
      feed.unregistered(table, List.of(Fault.causedBy(code, table.name(), failure)));
      return false;
    }
    // A view or a synonym is registered as the tables behind it, whose events would match nothing.
    if (!isAmong(registrar.registeredTables(), table.name())) {
      feed.unregistered(table, List.of(Fault.of(Fault.Code.NOT_A_TABLE, table.name(), null)));
      return false;
    }
    tables.invalidateAll(table, everRegistered.add(table) ? null : Operation.RESYNC);
    feed.registered(table, String.valueOf(registrar.regId()), List.of());
    return true;
  }

  private void sendHeartbeat(Pulse present, List<String> known) throws SQLException {
    if (!isAmong(known, present.table())) {
      registrar.add(present.table());
    }
    Optional<String> token = present.heartbeat().depart();
    if (token.isPresent()) {
      beat = token.get();
      try {
        registrar.update(present.beatSql());
      } catch (RuntimeException unsent) {
        present.heartbeat().giveUp();
        throw unsent;
      }
      present.heartbeat().accepted(beat);
    }
  }

  /** On the driver's thread, which an exception would end without a word. */
  private void hear(DatabaseChangeEvent event) {
    try {
      // Taking an old registration back can announce its end after the new one has begun.
      if (Objects.equals(registrar.regId(), event.getRegId())) {
        take(event);
      }
    } catch (RuntimeException failure) {
      lose(Fault.causedBy(Fault.Code.STOPPED, null, failure));
    }
  }

  private void take(DatabaseChangeEvent event) {
    String regId = String.valueOf(event.getRegId());
    switch (event.getEventType()) {
      case DEREG ->
          lose(
              Fault.of(
                  event.getAdditionalEventType() == DatabaseChangeEvent.AdditionalEventType.TIMEOUT
                      ? Fault.Code.REGISTRATION_TIMED_OUT
                      : Fault.Code.REGISTRATION_GONE,
                  regId,
                  null));
      // Events that were not yet sent are kept only in the instance's memory.
      case STARTUP, SHUTDOWN, SHUTDOWN_ANY ->
          lose(
              Fault.of(
                  Fault.Code.CONNECTION_FAILED, null, "Oracle announced " + event.getEventType()));
      default -> {
        for (TableChangeDescription change :
            Objects.requireNonNullElse(
                event.getTableChangeDescription(), new TableChangeDescription[0])) {
          pulse
              .filter(present -> TableNames.match(present.table(), change.getTableName()))
              .ifPresent(present -> present.heartbeat().arrived(beat));
          tables.deliver(
              change, event.getTransactionId() == null ? null : event.getTransactionId(true));
        }
      }
    }
  }

  private void lose(Fault fault) {
    lost = true;
    feed.failed(fault);
  }

  private static boolean isAmong(List<String> reported, String table) {
    return reported.stream().anyMatch(name -> TableNames.match(table, name));
  }
}
