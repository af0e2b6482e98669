package dev.beandeck.connector.oauth.metrics;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.Status;
import dev.beandeck.connector.oauth.ledger.Statuses;
import java.time.Clock;
import java.util.Comparator;

/** Counts active tokens in the background, so that reading a snapshot runs no query. */
public final class ActiveTokenCounter {
  private static final Table<Ledger.GroupCount> TABLE =
      new Table<Ledger.GroupCount>()
          .column("client", Ledger.GroupCount::client)
          .column("grant", Ledger.GroupCount::grant)
          .column("active", Ledger.GroupCount::count);
  private static final int MAX_ROWS = 500;

  /** The pause after a count is this many times its duration, to limit the database load. */
  private static final int PAUSE_FACTOR = 20;

  private static final long MAX_PAUSE_MS = 60_000;

  private final Ledger ledger;
  private final Clock clock;
  private volatile JsonObject active;
  private volatile boolean wanted = true;
  private long pausedUntil;

  public ActiveTokenCounter(Ledger ledger, Clock clock) {
    this.ledger = ledger;
    this.clock = clock;
  }

  /** Null until the first count. */
  public JsonObject active() {
    wanted = true;
    return active;
  }

  public void recount() {
    long start = clock.millis();
    if (!wanted || start < pausedUntil) {
      return;
    }
    wanted = false;
    active =
        TABLE.of(
            ledger.countByClientAndGrant(new Statuses(ledger, start).having(Status.ACTIVE)).stream()
                .sorted(Comparator.comparingLong(Ledger.GroupCount::count).reversed())
                .limit(MAX_ROWS)
                .toList());
    pausedUntil = start + Math.min(MAX_PAUSE_MS, PAUSE_FACTOR * (clock.millis() - start));
  }
}
