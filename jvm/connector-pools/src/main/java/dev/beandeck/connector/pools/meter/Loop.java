package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.JsonObject;
import java.util.concurrent.atomic.LongAdder;

/** A query that runs for the rows of an earlier one. The console judges whether that is a fault. */
final class Loop {

  private final Statistic parent;
  private final Statistic child;
  private final String callSite;
  final LongAdder units = new LongAdder();
  final LongAdder statements = new LongAdder();
  final LongAdder nanos = new LongAdder();

  /** The rows that were written while the loop ran, by which a batch job shows. */
  final LongAdder writes = new LongAdder();

  private final long firstSeen;
  volatile long lastSeen;

  Loop(Statistic parent, Statistic child, String callSite, long now) {
    this.parent = parent;
    this.child = child;
    this.callSite = callSite;
    this.firstSeen = now;
    this.lastSeen = now;
  }

  JsonObject toJson(long now) {
    return new JsonObject()
        .put("parentSql", parent.sql)
        .put("sql", child.sql)
        .put("callSite", callSite)
        .put("units", units.sum())
        .put("statements", statements.sum())
        .put("totalMs", Meter.millis(nanos.sum()))
        .put("writes", writes.sum())
        .put("keys", child.keys.toJson())
        .put("firstSeenMsAgo", Meter.millis(now - firstSeen))
        .put("lastSeenMsAgo", Meter.millis(now - lastSeen));
  }
}
