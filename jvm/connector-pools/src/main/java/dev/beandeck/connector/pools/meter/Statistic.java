package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.JsonObject;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;

/** The runs of all statements that differ only in their values. */
final class Statistic {

  private static final int MAX_CALL_SITES = 5;
  private static final long SAMPLE_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final Pattern READ =
      Pattern.compile("[( ]*(select|with)\\b", Pattern.CASE_INSENSITIVE);

  final String sql;
  final boolean isRead;
  final LongAdder count = new LongAdder();
  final LongAdder totalNanos = new LongAdder();
  private final AtomicLong maxNanos = new AtomicLong();

  /** How many of the sampled stacks had each. */
  private final Map<String, Long> callSites = new HashMap<>();

  private volatile long sampledAt = System.nanoTime() - SAMPLE_PAUSE_NANOS;

  /** Set once a loop has followed this query, whose rows are counted from then on. */
  volatile boolean precedesLoop;

  /** Set once this query has run in a loop. */
  volatile RecentKeys keys;

  /** Set when it has been dropped to make room. */
  volatile boolean dropped;

  Statistic(String sql) {
    this.sql = sql;
    this.isRead = READ.matcher(sql).lookingAt();
  }

  void add(long nanos, int key) {
    count.increment();
    totalNanos.add(nanos);
    if (nanos > maxNanos.get()) {
      maxNanos.accumulateAndGet(nanos, Math::max);
    }
    RecentKeys recent = keys;
    if (recent != null) {
      recent.add(key);
    }
  }

  boolean isDueForSample(long now) {
    return now - sampledAt >= SAMPLE_PAUSE_NANOS;
  }

  synchronized void addCallSite(String callSite, long now) {
    sampledAt = now;
    if (callSite != null
        && (callSites.size() < MAX_CALL_SITES || callSites.containsKey(callSite))) {
      callSites.merge(callSite, 1L, Long::sum);
    }
  }

  synchronized boolean wasRunBy(String method) {
    return callSites.keySet().stream().map(CallSites::methodOf).anyMatch(method::equals);
  }

  synchronized JsonObject toJson() {
    return new JsonObject()
        .put("sql", sql)
        .put("count", count.sum())
        .put("totalMs", Meter.millis(totalNanos.sum()))
        .put("maxMs", Meter.millis(maxNanos.get()))
        .put("callSites", Map.copyOf(callSites));
  }
}
