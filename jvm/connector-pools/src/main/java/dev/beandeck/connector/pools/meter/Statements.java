package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.queries.SqlText;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;

/** The statements of one pool, in bounded memory whatever the SQL. */
final class Statements {

  private static final int MAX_TRACKED = 400;

  /** The top statements by time and by count are kept, which leaves room for new ones. */
  private static final int KEPT_PER_MEASURE = 100;

  private static final int CACHE_SLOTS = 512;
  private static final int MAX_CACHED_LENGTH = 4_000;
  private static final int STACKS_PER_SECOND = 50;

  /** Any other database may hold a text in double quotes, as MySQL does, so those are masked. */
  private static final Pattern QUOTES_NAMES =
      Pattern.compile("jdbc:([\\w-]+:)?(postgresql|oracle|h2|hsqldb|derby|db2):");

  private record Cached(String sql, Statistic statistic) {}

  private final boolean doubleQuotesHoldText;
  private final Map<String, Statistic> byShape = new ConcurrentHashMap<>();

  /** Saves taking the values out of the same text again. */
  private final Cached[] cache = new Cached[CACHE_SLOTS];

  private final Budget stacks = new Budget();
  private long dropped;

  /** The URL is null where the pool does not tell it. */
  Statements(String url) {
    doubleQuotesHoldText = url == null || !QUOTES_NAMES.matcher(url).lookingAt();
  }

  Statistic of(String sql) {
    if (sql.length() > MAX_CACHED_LENGTH) {
      return ofShape(SqlText.shapeOf(sql, doubleQuotesHoldText));
    }
    int slot = Math.floorMod(sql.hashCode(), CACHE_SLOTS);
    Cached cached = cache[slot];
    if (cached == null || cached.statistic.dropped || !cached.sql.equals(sql)) {
      cached = new Cached(sql, ofShape(SqlText.shapeOf(sql, doubleQuotesHoldText)));
      cache[slot] = cached;
    }
    return cached.statistic;
  }

  /**
   * Returns the statistic that took the run, which is a new one if the given one had been dropped.
   */
  Statistic record(Statistic given, long now, long nanos, int key) {
    Statistic statistic = given.dropped ? ofShape(given.sql) : given;
    statistic.add(nanos, key);
    if (statistic.isDueForSample(now) && stacks.take(now, STACKS_PER_SECOND)) {
      statistic.addCallSite(CallSites.here(), now);
    }
    return statistic;
  }

  synchronized JsonObject toJson() {
    List<JsonObject> statements =
        byShape.values().stream()
            .filter(each -> each.count.sum() > 0)
            .map(Statistic::toJson)
            .toList();
    return new JsonObject().put("dropped", dropped).put("statements", statements);
  }

  private Statistic ofShape(String shape) {
    Statistic known = byShape.get(shape);
    return known == null ? add(shape) : known;
  }

  private synchronized Statistic add(String shape) {
    if (byShape.size() >= MAX_TRACKED) {
      Set<Statistic> kept = new HashSet<>(highest(each -> each.totalNanos.sum()));
      kept.addAll(highest(each -> each.count.sum()));
      dropped += byShape.size() - kept.size();
      byShape.values().forEach(statistic -> statistic.dropped = !kept.contains(statistic));
      byShape.values().retainAll(kept);
    }
    return byShape.computeIfAbsent(shape, Statistic::new);
  }

  /** Each measure is read once, as a sort fails on values that change under it. */
  private List<Statistic> highest(ToLongFunction<Statistic> measure) {
    return byShape.values().stream()
        .map(each -> Map.entry(each, measure.applyAsLong(each)))
        .sorted(Map.Entry.<Statistic, Long>comparingByValue().reversed())
        .limit(KEPT_PER_MEASURE)
        .map(Map.Entry::getKey)
        .toList();
  }
}
