package dev.beandeck.connector.pools.meter;

import java.util.ArrayList;
import java.util.List;

/** The distinct statements of one unit of work, in the order of their first runs. */
final class Work {

  private static final int MAX_STEPS = 16;

  /** The runs of one statement. */
  static final class Step {
    final Statistic statistic;
    final boolean countsRows;
    int runs;
    int rows;
    long nanos;

    /** Set once it has run for several rows of an earlier step. */
    Step parent;

    Loop loop;

    Step(Statistic statistic) {
      this.statistic = statistic;
      this.countsRows = statistic.precedesLoop;
    }
  }

  final long threadId;

  /** Tells one web request from the next. It is 0 where there is none. */
  final int request;

  final List<Step> steps = new ArrayList<>(4);
  long lastActive;

  Work(long threadId, int request) {
    this.threadId = threadId;
    this.request = request;
  }

  Step stepFor(Statistic statistic) {
    for (int index = 0; index < steps.size(); index++) {
      Step step = steps.get(index);
      if (step.statistic == statistic) {
        if (step.loop != null || !isParent(index)) {
          return step;
        }
        // The query that started a loop is here again, so the loop starts again too.
        steps.subList(index, steps.size()).clear();
      }
    }
    if (steps.size() == MAX_STEPS) {
      steps.remove(0);
    }
    steps.add(new Step(statistic));
    return steps.get(steps.size() - 1);
  }

  private boolean isParent(int index) {
    for (int later = index + 1; later < steps.size(); later++) {
      if (steps.get(later).runs >= Loops.MIN_REPEATS * steps.get(index).runs) {
        return true;
      }
    }
    return false;
  }
}
