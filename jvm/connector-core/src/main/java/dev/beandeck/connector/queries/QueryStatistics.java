package dev.beandeck.connector.queries;

import dev.beandeck.connector.JsonObject;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * Counts and times statements by their SQL without values. When there are too many, the least
 * significant are dropped.
 */
public final class QueryStatistics {

  private static final int MAX_TRACKED = 200;

  /** The top queries by each of three measures are kept, which leaves room for new ones. */
  private static final int KEPT_PER_MEASURE = 50;

  private record Query(String sql, String name, String entity, String relation) {}

  private record Timing(long count, long totalNanos, long maxNanos) {
    Timing plus(Timing other) {
      return new Timing(
          count + other.count, totalNanos + other.totalNanos, Math.max(maxNanos, other.maxNanos));
    }
  }

  private final boolean doubleQuotesHoldText;
  private final Map<Query, Timing> timings = new HashMap<>();
  private long dropped;

  /** Double quotes hold a name in standard SQL, and a text in MySQL. */
  public QueryStatistics(boolean doubleQuotesHoldText) {
    this.doubleQuotesHoldText = doubleQuotesHoldText;
  }

  /** The name, the entity and the relation that it loads, such as "Book.author", may be null. */
  public void record(String sql, String name, String entity, String relation, long nanos) {
    add(new Query(SqlText.shapeOf(sql, doubleQuotesHoldText), name, entity, relation), nanos);
  }

  /** Returns how many queries were forgotten. */
  public synchronized int reset() {
    int tracked = timings.size();
    timings.clear();
    dropped = 0;
    return tracked;
  }

  public synchronized JsonObject toJson() {
    return new JsonObject()
        .put("tracked", timings.size())
        .put("dropped", dropped)
        .put("queries", highest(Timing::totalNanos).map(this::describe).toList());
  }

  private synchronized void add(Query query, long nanos) {
    if (timings.size() >= MAX_TRACKED && !timings.containsKey(query)) {
      makeRoom();
    }
    timings.merge(query, new Timing(1, nanos, nanos), Timing::plus);
  }

  private void makeRoom() {
    Set<Query> kept = new HashSet<>();
    for (var measure :
        List.<ToLongFunction<Timing>>of(Timing::count, Timing::totalNanos, Timing::maxNanos)) {
      kept.addAll(
          highest(measure).filter(query -> !kept.contains(query)).limit(KEPT_PER_MEASURE).toList());
    }
    dropped += timings.size() - kept.size();
    timings.keySet().retainAll(kept);
  }

  private Stream<Query> highest(ToLongFunction<Timing> measure) {
    return timings.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.comparingLong(measure).reversed()))
        .map(Map.Entry::getKey);
  }

  private JsonObject describe(Query query) {
    Timing timing = timings.get(query);
    return new JsonObject()
        .put("sql", query.sql())
        .put("name", query.name())
        .put("entity", query.entity())
        .put("relation", query.relation())
        .put("count", timing.count())
        .put("totalMs", millis(timing.totalNanos()))
        .put("maxMs", millis(timing.maxNanos()));
  }

  private static double millis(long nanos) {
    return Math.round(nanos / 1e3) / 1e3;
  }
}
