package dev.beandeck.connector.hibernate.cache;

import static java.util.stream.Collectors.groupingBy;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.checks.CheckedCache;
import dev.beandeck.connector.entries.ColumnValues;
import dev.beandeck.connector.unit.StaleEntry;
import dev.beandeck.connector.unit.Verification;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Finds the stale entries of a cache while the application goes on writing. */
public record StalenessCheck(RoleCache cache) implements CheckedCache {
  private static final int BATCH = 250;

  /** An entry and what the database has for it, which is empty if its row is gone. */
  private record Pair(Object key, Object cached, Optional<Object> stored) {}

  @Override
  public String entity() {
    return cache.role().name();
  }

  @Override
  public List<String> blindSpots() {
    return cache.role().blindSpots();
  }

  @Override
  public List<Object> validKeys() {
    return cache.keys().filter(this::holds).toList();
  }

  @Override
  public boolean holds(Object key) {
    return cache.value(key).isPresent();
  }

  @Override
  public Object keyOf(String id) {
    return cache.keyOf(id);
  }

  @Override
  public Function<Object, String> idOfKey() {
    return key ->
        cache.ids().toText(key)
            + RoleCache.tenantOf(key).map(tenant -> " (tenant " + tenant + ")").orElse("");
  }

  @Override
  public Optional<Suspects> compare(List<Object> keys) {
    List<Object> suspects = List.copyOf(staleAmong(keys).keySet());
    return suspects.isEmpty() ? Optional.empty() : Optional.of(repair -> confirm(suspects, repair));
  }

  public Verification verify(boolean repair) {
    List<Object> keys = validKeys();
    List<StaleEntry> stale = new ArrayList<>();
    for (int from = 0; from < keys.size(); from += BATCH) {
      compare(keys.subList(from, Math.min(from + BATCH, keys.size())))
          .ifPresent(suspects -> stale.addAll(suspects.confirm(repair)));
    }
    return Verification.of(keys.size(), stale);
  }

  public JsonObject values(String id) {
    Pair pair =
        pairsOf(List.of(cache.keyOf(id))).stream()
            .findAny()
            .orElseThrow(
                () -> new Refusal("The %s with the id %s is not cached.".formatted(entity(), id)));
    return ColumnValues.describe(cellsOf(pair), pair.stored().isEmpty());
  }

  private List<StaleEntry> confirm(List<Object> suspects, boolean repair) {
    Map<Object, StaleEntry> stale = staleAmong(suspects);
    if (repair) {
      stale.keySet().forEach(cache::invalidate);
    }
    return List.copyOf(stale.values());
  }

  private Map<Object, StaleEntry> staleAmong(List<Object> keys) {
    Map<Object, StaleEntry> stale = new LinkedHashMap<>();
    for (Pair pair : pairsOf(keys)) {
      boolean deleted = pair.stored().isEmpty();
      List<String> columns =
          deleted
              ? List.of()
              : cellsOf(pair).stream()
                  .filter(ColumnValues::differs)
                  .map(ColumnValues::column)
                  .toList();
      if ((deleted || !columns.isEmpty()) && isStillCached(pair)) {
        stale.put(pair.key(), new StaleEntry(idOfKey().apply(pair.key()), deleted, columns));
      }
    }
    return stale;
  }

  private List<Pair> pairsOf(List<Object> keys) {
    Map<Object, Object> cached = new LinkedHashMap<>();
    keys.forEach(key -> cache.value(key).ifPresent(value -> cached.put(key, value)));
    if (cached.isEmpty()) {
      return List.of();
    }
    Map<Object, Optional<Object>> stored = new HashMap<>();
    cached.keySet().stream()
        .collect(groupingBy(RoleCache::tenantOf))
        .forEach((tenant, own) -> stored.putAll(StoredValues.of(cache, own, tenant)));
    return cached.keySet().stream()
        .filter(stored::containsKey)
        .map(key -> new Pair(key, cached.get(key), stored.get(key)))
        .toList();
  }

  /**
   * Hibernate locks or removes an entry before it writes the row. So one that is the same after the
   * row was read as before has not been changed by a write of this JVM.
   */
  private boolean isStillCached(Pair pair) {
    return cache
        .value(pair.key())
        .filter(
            now ->
                cache.role().compare(pair.cached(), now).stream().noneMatch(ColumnValues::differs))
        .isPresent();
  }

  private List<ColumnValues> cellsOf(Pair pair) {
    return cache.role().compare(pair.cached(), pair.stored().orElse(null));
  }
}
