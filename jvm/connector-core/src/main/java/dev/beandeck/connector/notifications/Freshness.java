package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.unit.StaleEntry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The evidence on whether a listener keeps its caches fresh: what comparisons with the rows have
 * found, and how long changes took to arrive.
 */
public final class Freshness {
  private static final int CHANGED_IDS_KEPT = 10;
  private static final int DELAYS_KEPT = 1_000;
  private static final int MAX_STALE_LISTED = 20;

  /** The ids are empty where only the whole type is known to have changed. */
  public record Changed(String entity, List<String> ids) {}

  private static final class Figures {
    final Map<String, StaleEntry> stillStale = new LinkedHashMap<>();
    float[] delaysMs;
    long arrivals;
    boolean timedFromCommit;
    long checked;
    long stale;
    String error;
  }

  private final Map<String, Figures> byEntity = new TreeMap<>();

  /** The entity that has waited longest for a comparison comes first. */
  private final Map<String, Deque<String>> changed = new LinkedHashMap<>();

  private final Map<String, String> roots = new HashMap<>();
  private final RecentInvalidations invalidations = new RecentInvalidations();

  /** A null id stands for the whole type. */
  synchronized void invalidated(WatchedTable table, String entity, String id) {
    String root = roots.computeIfAbsent(entity, unused -> rootOf(table, entity));
    invalidations.note(root, id);
    Deque<String> ids = changed.computeIfAbsent(entity, unused -> new ArrayDeque<>());
    Map<String, StaleEntry> stillStale = figuresOf(entity).stillStale;
    if (id == null) {
      stillStale.clear();
      return;
    }
    stillStale.remove(id);
    if (ids.size() == CHANGED_IDS_KEPT) {
      ids.removeFirst();
    }
    ids.addLast(id);
  }

  synchronized void arrived(WatchedTable table, double delayMs, boolean timedFromCommit) {
    for (String entity : table.entities()) {
      Figures figures = figuresOf(entity);
      if (figures.delaysMs == null) {
        figures.delaysMs = new float[DELAYS_KEPT];
      }
      figures.delaysMs[(int) (figures.arrivals++ % DELAYS_KEPT)] = (float) delayMs;
      figures.timedFromCommit = timedFromCommit;
    }
  }

  /** Takes the entity whose changes have waited longest for a comparison. */
  public synchronized Optional<Changed> takeChanged() {
    return changed.keySet().stream()
        .findFirst()
        .map(entity -> new Changed(entity, changed.remove(entity).stream().distinct().toList()));
  }

  public synchronized void compared(String entity, int entries) {
    figuresOf(entity).checked += entries;
    figuresOf(entity).error = null;
  }

  public synchronized void cannotCompare(String entity, String reason) {
    figuresOf(entity).error = reason;
  }

  /**
   * Records an entry that differs from its row, unless a change has arrived for it since the
   * comparison began, which explains the difference. Returns whether it is listed as stale.
   */
  public synchronized boolean foundStale(String entity, StaleEntry entry, long comparedNanos) {
    if (invalidations.anySince(comparedNanos, roots.getOrDefault(entity, entity), entry.id())) {
      return false;
    }
    Figures figures = figuresOf(entity);
    figures.stale++;
    if (figures.stillStale.size() < MAX_STALE_LISTED) {
      figures.stillStale.put(entry.id(), entry);
    }
    return figures.stillStale.containsKey(entry.id());
  }

  public synchronized void noLongerStale(String entity, String id) {
    figuresOf(entity).stillStale.remove(id);
  }

  /** The entries that are stale now. */
  synchronized List<JsonObject> staleToJson() {
    List<JsonObject> entries = new ArrayList<>();
    byEntity.forEach(
        (entity, figures) ->
            figures.stillStale.values().stream()
                .map(entry -> entry.toJson().put("entity", entity))
                .forEach(entries::add));
    return entries;
  }

  /** A row for each of these entities. */
  synchronized List<JsonObject> toJson(List<String> entities) {
    return entities.stream().map(entity -> toJson(entity, figuresOf(entity))).toList();
  }

  private static JsonObject toJson(String entity, Figures figures) {
    int kept = (int) Math.min(figures.arrivals, DELAYS_KEPT);
    float[] delays = kept == 0 ? new float[0] : Arrays.copyOf(figures.delaysMs, kept);
    Arrays.sort(delays);
    return new JsonObject()
        .put("entity", entity)
        .put("checked", figures.checked)
        .put("stale", figures.stale)
        .put("stillStale", figures.stillStale.values().stream().map(StaleEntry::toJson).toList())
        .put("error", figures.error)
        .put("changes", figures.arrivals)
        .put("p50Ms", percentile(delays, 50))
        .put("p99Ms", percentile(delays, 99))
        .put("timedFromCommit", figures.timedFromCommit);
  }

  private static Double percentile(float[] sorted, int percent) {
    return sorted.length == 0
        ? null
        : Math.round(sorted[(sorted.length * percent + 99) / 100 - 1] * 10.0) / 10.0;
  }

  private Figures figuresOf(String entity) {
    return byEntity.computeIfAbsent(entity, unused -> new Figures());
  }

  private static String rootOf(WatchedTable table, String entity) {
    return table.links().stream()
        .filter(link -> link.entity().equals(entity))
        .map(WatchedTable.Link::root)
        .findFirst()
        .orElse(entity);
  }
}
