package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.pools.Pool;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;

/**
 * Measures the borrows of one pool. The pool's hooks call it on the application's threads, where it
 * takes no lock for a quick borrow and throws nothing.
 */
public final class Meter {

  /** A stack costs about ten microseconds, so these take about 0.1% and 1% of one core. */
  private static final int STACKS_PER_SECOND = 100;

  private static final int STACKS_PER_SECOND_IN_TROUBLE = 1_000;
  private static final long TROUBLE_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** A borrow that took this long, while the pool was full, must have queued. */
  private static final long QUEUED_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private static final long HIGHEST_MICROS = TimeUnit.HOURS.toMicros(1);

  final Proxies proxies = new Proxies();
  final Statements statements;
  final Loops loops;

  private final Pool pool;
  private final boolean watchesStatements =
      !"false".equals(System.getProperty("beandeck.statements"));
  private final long start = System.nanoTime();
  private final Set<Loan> loans = ConcurrentHashMap.newKeySet();
  private final AtomicInteger inUse = new AtomicInteger();
  private final LongAdder timeouts = new LongAdder();
  private final Histogram waits = new Histogram(HIGHEST_MICROS);
  private final Histogram holds = new Histogram(HIGHEST_MICROS);
  private final RecentMaximum longestWait = new RecentMaximum();
  private final RecentMaximum longestHold = new RecentMaximum();
  private final RecentMaximum peak = new RecentMaximum();
  private final Budget stacks = new Budget();
  private final LongHolds longHolds = new LongHolds();
  private final Saturations saturations = new Saturations();

  private volatile Demand demand;

  /** When a connection was last returned to a pool that had no other. */
  private volatile long fullAt = start - TROUBLE_NANOS;

  /** When a connection was last held long by a borrower whose stack had not been sampled. */
  private volatile long troubleAt = start - TROUBLE_NANOS;

  public Meter(Pool pool) {
    this.pool = pool;
    this.demand = new Demand(pool.size().max(), start);
    this.statements =
        new Statements(
            pool.capabilities().contains(Pool.Capability.STATEMENTS) ? pool.login().url() : null);
    this.loops = new Loops(WebRequests.in(pool.key().getClass().getClassLoader()));
  }

  static double millis(long nanos) {
    return Math.round(Math.max(0, nanos) / 1e3) / 1e3;
  }

  public boolean watchesStatements() {
    return watchesStatements;
  }

  /** Called on the borrower's thread, once it has the connection. */
  public Loan borrowed(long waitNanos, BooleanSupplier isStillLent) {
    long now = System.nanoTime();
    int lent = inUse.incrementAndGet();
    var loan = new Loan(this, now, lent, isStillLent);
    loans.add(loan);
    try {
      recordWait(now, waitNanos, waitNanos >= QUEUED_NANOS && now - fullAt <= waitNanos, lent);
      peak.add(secondOf(now), lent);
      boolean inTrouble = now - troubleAt < TROUBLE_NANOS || (lent > 2 && lent > demand.max / 2);
      if (stacks.take(now, inTrouble ? STACKS_PER_SECOND_IN_TROUBLE : STACKS_PER_SECOND)) {
        loan.callSite = CallSites.here();
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
    return loan;
  }

  public void timedOut(long waitNanos) {
    try {
      timeouts.increment();
      // A pool with room times out when the database is down, which no size would help.
      recordWait(System.nanoTime(), waitNanos, pool.active() >= demand.max, inUse.get() + 1);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  void returned(Loan loan) {
    if (!forget(loan)) {
      return;
    }
    try {
      long now = System.nanoTime();
      long held = now - loan.start;
      int lent = inUse.get() + 1;
      if (lent >= demand.max) {
        fullAt = now;
      }
      holds.add(held / 1_000, 1);
      longestHold.add(secondOf(now), held / 1_000);
      peak.add(secondOf(now), lent);
      demand.returned(Math.max(lent, loan.inUseAtStart), held, loan.databaseNanos.get());
      if (held >= LongHolds.MIN_NANOS && !loan.isOurs()) {
        // The method that returns a connection is nearly always the one that took it.
        if (loan.callSite == null && loan.thread == Thread.currentThread()) {
          loan.callSite = CallSites.here();
        }
        longHolds.add(loan, now);
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  /** Called a few times a second, on the connector's own thread. */
  public void tick() {
    long now = System.nanoTime();
    int max = pool.size().max();
    if (max != demand.max) {
      demand = new Demand(max, now);
    }
    demand.tick(now);
    for (Loan loan : loans) {
      if (!loan.isStillLent.getAsBoolean()) {
        forget(loan);
      } else if (loan.callSite == null && isNewlyLong(loan, now)) {
        troubleAt = now;
        inferCallSite(loan);
      }
    }
    saturations.tick(pool.waiting() > 0 && pool.active() >= max, now, this::holders);
  }

  /** Connections that are still borrowed go on working, and are no longer measured. */
  public void close() {
    loans.forEach(this::forget);
  }

  public JsonObject usage() {
    long now = System.nanoTime();
    long second = secondOf(now);
    return new JsonObject()
        .put("second", second)
        .put("timeouts", timeouts.sum())
        .put("waitMicros", waits.rows())
        .put("holdMicros", holds.rows())
        .put("longestWaitMicros", longestWait.rows(second))
        .put("longestHoldMicros", longestHold.rows(second))
        .put("peaks", peak.rows(second))
        .put("longHolds", longHolds.toJson(loans, now))
        .put("saturations", saturations.sequence());
  }

  public JsonObject holders() {
    return Holders.of(loans, pool);
  }

  public JsonObject saturations() {
    return saturations.toJson(System.nanoTime());
  }

  public JsonObject statements() {
    return statements.toJson();
  }

  public JsonObject analysis() {
    long now = System.nanoTime();
    return new JsonObject()
        .put("demand", demand.toJson(now, pool.active() >= demand.max ? pool.waiting() : 0))
        .put("loops", loops.toJson(now));
  }

  private void recordWait(long now, long waitNanos, boolean queued, int lent) {
    waits.add(waitNanos / 1_000, 1);
    longestWait.add(secondOf(now), waitNanos / 1_000);
    Demand current = demand;
    current.wanted(queued ? current.max + 1 + pool.waiting() : Math.min(lent, current.max));
  }

  private boolean forget(Loan loan) {
    if (!loans.remove(loan)) {
      return false;
    }
    loan.ended = true;
    inUse.decrementAndGet();
    return true;
  }

  /**
   * A thread that is still in a method which has run the loan's last statement got the loan there.
   */
  private static void inferCallSite(Loan loan) {
    Statistic last = loan.lastStatement;
    if (last != null && !loan.wasLookedAt) {
      loan.wasLookedAt = true;
      String method = CallSites.methodOf(CallSites.of(loan.thread));
      if (method != null && last.wasRunBy(method)) {
        loan.callSite = method;
      }
    }
  }

  /** One leak must not keep the sampling high for ever. */
  private static boolean isNewlyLong(Loan loan, long now) {
    return (now - loan.start) / LongHolds.MIN_NANOS == 1 && !loan.isOurs();
  }

  private long secondOf(long now) {
    return TimeUnit.NANOSECONDS.toSeconds(Math.max(0, now - start));
  }
}
