package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.JsonObject;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/**
 * Notices a query that runs again and again in one unit of work, after a query that returned at
 * least as many rows. A paged read has no such earlier query, and so is no loop.
 */
final class Loops {

  static final int MIN_REPEATS = 5;

  private static final int MAX_LOOPS = 50;
  private static final int THREAD_SLOTS = 1_024;
  private static final int STACKS_PER_SECOND = 20;

  /**
   * Outside a web request, a thread that borrows again this soon is taken to be at the same work.
   */
  private static final long MAX_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private record Key(String parentSql, String sql, String callSite) {}

  /** In place of a thread local, which would keep the connector's classes alive after a detach. */
  private final Work[] workByThread = new Work[THREAD_SLOTS];

  private final Map<Key, Loop> loops = new LinkedHashMap<>(16, 0.75f, true);
  private final Budget stacks = new Budget();
  private final IntSupplier request;

  Loops(IntSupplier request) {
    this.request = request;
  }

  Work.Step record(Loan loan, Statistic statistic, long began, long nanos, int batchSize) {
    if (loan.work == null) {
      loan.work = workOf(loan);
    }
    Work work = loan.work;
    work.lastActive = began + nanos;
    if (!statistic.isRead) {
      for (Work.Step step : work.steps) {
        if (step.loop != null) {
          step.loop.writes.add(batchSize);
        }
      }
      return null;
    }
    Work.Step step = work.stepFor(statistic);
    step.runs++;
    step.nanos += nanos;
    if (step.runs == MIN_REPEATS) {
      beginLoop(loan, step, began);
    } else if (step.loop != null && step.runs <= step.parent.rows) {
      step.loop.statements.increment();
      step.loop.nanos.add(nanos);
    }
    return step;
  }

  synchronized List<JsonObject> toJson(long now) {
    return loops.values().stream().map(loop -> loop.toJson(now)).toList();
  }

  private Work workOf(Loan loan) {
    long threadId = Thread.currentThread().getId();
    int slot = (int) (threadId % THREAD_SLOTS);
    int current = request.getAsInt();
    Work last = workByThread[slot];
    if (last != null
        && last.threadId == threadId
        && last.request == current
        && (current != 0 || loan.start - last.lastActive < MAX_GAP_NANOS)) {
      return last;
    }
    Work next = new Work(threadId, current);
    workByThread[slot] = next;
    return next;
  }

  /** The first loop only turns the counting of rows on. Those after it are measured. */
  private void beginLoop(Loan loan, Work.Step step, long now) {
    List<Work.Step> earlier = loan.work.steps.subList(0, loan.work.steps.indexOf(step));
    for (Work.Step candidate : earlier) {
      candidate.statistic.precedesLoop = true;
      // Of two queries that run for each row, neither is the other's parent.
      if (candidate.rows >= MIN_REPEATS && candidate.rows > candidate.runs) {
        step.parent = candidate;
      }
    }
    if (step.parent == null || loan.isOurs() || !stacks.take(now, STACKS_PER_SECOND)) {
      return;
    }
    step.loop = loopFor(step, CallSites.here(), now);
    step.loop.units.increment();
    step.loop.statements.add(step.runs);
    step.loop.nanos.add(step.nanos);
    step.loop.lastSeen = now;
  }

  private synchronized Loop loopFor(Work.Step step, String callSite, long now) {
    Statistic parent = step.parent.statistic;
    if (step.statistic.keys == null) {
      step.statistic.keys = new RecentKeys();
    }
    Loop loop =
        loops.computeIfAbsent(
            new Key(parent.sql, step.statistic.sql, callSite),
            key -> new Loop(parent, step.statistic, callSite, now));
    if (loops.size() > MAX_LOOPS) {
      loops.remove(loops.keySet().iterator().next());
    }
    return loop;
  }
}
