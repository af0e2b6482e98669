package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.JsonObject;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** How many connections were wanted at once, and how they were used, at one size of the pool. */
final class Demand {

  private static final int HIGHEST = 100_000;
  private static final long DAY_NANOS = TimeUnit.DAYS.toNanos(1);

  /**
   * The borrows are by the number of threads that wanted a connection, the rest by those in use.
   */
  private record Day(
      long start,
      Histogram wanted,
      Histogram loans,
      Histogram heldMicros,
      Histogram databaseMicros) {
    Day(long start) {
      this(
          start,
          new Histogram(HIGHEST),
          new Histogram(HIGHEST),
          new Histogram(HIGHEST),
          new Histogram(HIGHEST));
    }
  }

  final int max;

  /** Today and, after the first day, yesterday, so that a whole day is always covered. */
  private volatile List<Day> days;

  Demand(int max, long now) {
    this.max = max;
    this.days = List.of(new Day(now));
  }

  void wanted(int connections) {
    days.get(0).wanted.add(connections, 1);
  }

  void returned(int inUse, long heldNanos, long databaseNanos) {
    Day today = days.get(0);
    today.loans.add(inUse, 1);
    today.heldMicros.add(inUse, heldNanos / 1_000);
    if (databaseNanos > 0) {
      today.databaseMicros.add(inUse, databaseNanos / 1_000);
    }
  }

  void tick(long now) {
    if (now - days.get(0).start >= DAY_NANOS) {
      days = List.of(new Day(now), days.get(0));
    }
  }

  /** The threads that are waiting now count too, or a pool that is stuck would look big enough. */
  JsonObject toJson(long now, int waiting) {
    List<Day> all = days;
    Function<Function<Day, Histogram>, List<long[]>> rows =
        part -> Histogram.rowsOf(all.stream().map(part).toList());
    List<long[]> wanted = rows.apply(Day::wanted);
    if (waiting > 0) {
      wanted.add(new long[] {(long) max + waiting, waiting});
    }
    return new JsonObject()
        .put("max", max)
        .put("measuredMs", TimeUnit.NANOSECONDS.toMillis(now - all.get(all.size() - 1).start))
        .put("wanted", wanted)
        .put("loans", rows.apply(Day::loans))
        .put("heldMicros", rows.apply(Day::heldMicros))
        .put("databaseMicros", rows.apply(Day::databaseMicros));
  }
}
