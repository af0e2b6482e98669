package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.pools.Pool;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Describes who has the borrowed connections. */
final class Holders {

  private static final int MAX_LISTED = 200;

  /** Looking at another thread's stack pauses it, so only some slow holders are looked at. */
  private static final int MAX_STACKS = 20;

  private static final long SLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private Holders() {}

  /** The oldest come first. */
  static JsonObject of(Collection<Loan> loans, Pool pool) {
    long now = System.nanoTime();
    List<JsonObject> holders = new ArrayList<>();
    for (Loan loan :
        loans.stream()
            .sorted(Comparator.comparingLong(each -> each.start - now))
            .limit(MAX_LISTED)
            .toList()) {
      boolean isSlow = holders.size() < MAX_STACKS && now - loan.start >= SLOW_NANOS;
      holders.add(describe(loan, now).put("runningIn", isSlow ? CallSites.of(loan.thread) : null));
    }
    return new JsonObject()
        .put("max", pool.size().max())
        .put("active", pool.active())
        .put("waiting", pool.waiting())
        .put("holders", holders);
  }

  static JsonObject describe(Loan loan, long now) {
    Statistic last = loan.lastStatement;
    return new JsonObject()
        .put("thread", nameOf(loan.thread))
        .put("threadEnded", !loan.thread.isAlive())
        .put("heldMs", Meter.millis(now - loan.start))
        .put("databaseMs", Meter.millis(loan.databaseNanosAt(now)))
        .put("callSite", loan.callSite)
        .put("state", stateOf(loan))
        .put("stateMs", Meter.millis(now - loan.lastActive))
        .put("sql", last == null ? null : last.sql);
  }

  private static String stateOf(Loan loan) {
    if (!loan.meter.watchesStatements()) {
      return "unknown";
    }
    return loan.executing ? "executing" : loan.inTransaction ? "idle-in-transaction" : "idle";
  }

  /** A virtual thread has no name unless the application gives it one. */
  private static String nameOf(Thread thread) {
    boolean isVirtual = thread.getClass().getName().equals("java.lang.VirtualThread");
    if (thread.getName().isEmpty()) {
      return (isVirtual ? "virtual thread #" : "thread #") + thread.getId();
    }
    return thread.getName() + (isVirtual ? " (virtual)" : "");
  }
}
