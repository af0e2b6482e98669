package dev.beandeck.connector.postgres;

import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.Heartbeat;
import java.lang.System.Logger.Level;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;

/** Checks the catalog and sends heartbeats, on a thread of its own so as to delay no notice. */
final class Upkeep {

  private static final System.Logger LOG = System.getLogger(Upkeep.class.getName());
  private static final Duration INTERVAL = Duration.ofSeconds(2);

  final Worker worker = new Worker("beandeck-postgres-upkeep", INTERVAL, this::round, this::end);

  private final UpkeepConnection connection;
  private final Registrar registrar;
  private final Heartbeat heartbeat;
  private final ChangeFeed feed;
  private final BooleanSupplier someoneListens;
  private final AtomicBoolean mendingWanted = new AtomicBoolean();
  private volatile long lastRoundBegunNanos = System.nanoTime();

  Upkeep(
      Connections connections,
      Registrar registrar,
      Heartbeat heartbeat,
      ChangeFeed feed,
      BooleanSupplier someoneListens) {
    this.connection = new UpkeepConnection(connections);
    this.registrar = registrar;
    this.heartbeat = heartbeat;
    this.feed = feed;
    this.someoneListens = someoneListens;
  }

  void mendNext() {
    mendingWanted.set(true);
  }

  boolean hasCompletedRoundBegunAfter(long nanos) {
    return lastRoundBegunNanos - nanos > 0;
  }

  private void round() {
    long begun = System.nanoTime();
    boolean mending = mendingWanted.getAndSet(false);
    try {
      connection.run(
          open -> {
            registrar.check(open, mending);
            beat(open);
          });
    } catch (SQLException | RuntimeException | LinkageError failure) {
      feed.checkFailed(Fault.causedBy(Code.CHECK_FAILED, null, failure));
      if (mending) {
        mendNext();
      }
    }
    lastRoundBegunNanos = begun;
  }

  private void beat(Connection open) throws SQLException {
    Optional<String> token = someoneListens.getAsBoolean() ? heartbeat.depart() : Optional.empty();
    if (token.isPresent()) {
      try {
        Channel.sendHeartbeat(open, token.get());
        heartbeat.accepted(token.get());
      } catch (SQLException | RuntimeException unsent) {
        heartbeat.giveUp();
        throw unsent;
      }
    }
  }

  private void end() {
    if (!worker.isStopped()) {
      feed.checkFailed(Fault.of(Code.STOPPED));
    }
    try {
      connection.close();
    } catch (SQLException failure) {
      LOG.log(Level.DEBUG, "Cannot close a connection: SQLSTATE {0}", failure.getSQLState());
    }
  }
}
