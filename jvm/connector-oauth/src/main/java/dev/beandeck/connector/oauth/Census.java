package dev.beandeck.connector.oauth;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.Status;
import java.time.Clock;
import java.util.Comparator;

/** The figures that take a query, read in the background so that a snapshot takes none. */
final class Census {
  private static final Table<Ledger.Tally> TABLE =
      new Table<Ledger.Tally>()
          .column("client", Ledger.Tally::client)
          .column("grant", Ledger.Tally::grant)
          .column("active", Ledger.Tally::count);
  private static final int MOST_ROWS = 500;

  /** Counting rests this many times as long as it took, so that a large ledger is not kept busy. */
  private static final int REST_FACTOR = 20;

  private static final long LONGEST_REST_MS = 60_000;

  private final Ledger ledger;
  private final Clock clock;
  private volatile JsonObject active;
  private volatile boolean wanted = true;
  private long restUntil;

  Census(Ledger ledger, Clock clock) {
    this.ledger = ledger;
    this.clock = clock;
  }

  /** Null until the first count. */
  JsonObject active() {
    wanted = true;
    return active;
  }

  void recount() {
    long start = clock.millis();
    if (!wanted || start < restUntil) {
      return;
    }
    wanted = false;
    active =
        TABLE.of(
            ledger.tally(Filter.status(Status.ACTIVE, start)).stream()
                .sorted(Comparator.comparingLong(Ledger.Tally::count).reversed())
                .limit(MOST_ROWS)
                .toList());
    restUntil = start + Math.min(LONGEST_REST_MS, REST_FACTOR * (clock.millis() - start));
  }
}
