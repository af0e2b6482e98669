package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EntityIds;
import dev.beandeck.connector.entries.ColumnValues;
import dev.beandeck.connector.unit.StaleEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.sessions.server.ServerSession;

/** Compares cached objects with their rows, column by column, and leaves the cache as it is. */
public final class RowComparison {

  /** Well within every database's limit on the length of an IN list. */
  private static final int BATCH = 250;

  record Mismatch(String column, Object cached, Object stored) {}

  record Difference(Object key, boolean deleted, List<Mismatch> mismatches) {

    StaleEntry toStaleEntry(EntityIds ids) {
      List<String> columns = mismatches.stream().map(Mismatch::column).toList();
      return new StaleEntry(ids.toText(key), deleted, columns);
    }
  }

  private RowComparison() {}

  /** A key whose entry is gone or invalid is skipped. */
  static List<Difference> differences(CachedEntity entity, List<Object> keys) {
    List<CacheKey> entries =
        keys.stream().flatMap(key -> entity.entry(key).stream()).filter(entity::isValid).toList();
    List<Difference> differences = new ArrayList<>();
    for (int from = 0; from < entries.size(); from += BATCH) {
      List<CacheKey> batch = entries.subList(from, Math.min(from + BATCH, entries.size()));
      cachedRowsByClass(entity.session(), batch)
          .forEach((concrete, rows) -> differences.addAll(compare(concrete, rows)));
    }
    return differences;
  }

  /** Each class of a hierarchy has columns of its own, and so needs a query of its own. */
  private static Map<CachedEntity, Map<Object, Row>> cachedRowsByClass(
      ServerSession session, List<CacheKey> entries) {
    Map<CachedEntity, Map<Object, Row>> rows = new HashMap<>();
    for (CacheKey entry : entries) {
      Object cached = entry.getObject();
      if (cached != null) {
        ClassDescriptor descriptor = session.getDescriptor(cached);
        rows.computeIfAbsent(new CachedEntity(session, descriptor), unused -> new LinkedHashMap<>())
            .put(entry.getKey(), Row.of(entry, cached, descriptor, session));
      }
    }
    return rows;
  }

  private static List<Difference> compare(CachedEntity entity, Map<Object, Row> cachedRows) {
    Map<Object, Row> storedRows = StoredRows.matching(entity, cachedRows);
    List<Difference> differences = new ArrayList<>();
    cachedRows.forEach(
        (key, cached) -> {
          Row stored = storedRows.get(key);
          List<Mismatch> mismatches =
              stored == null ? List.of() : mismatches(cached, stored, entity.session());
          if (stored == null || !mismatches.isEmpty()) {
            differences.add(new Difference(key, stored == null, mismatches));
          }
        });
    return differences;
  }

  private static List<Mismatch> mismatches(Row cached, Row stored, AbstractSession session) {
    return columnValues(cached, stored, session).stream()
        .filter(ColumnValues::differs)
        .map(
            values ->
                new Mismatch(
                    values.column(),
                    ColumnValues.comparable(values.cached()),
                    ColumnValues.comparable(values.stored())))
        .toList();
  }

  public static List<ColumnValues> columnValues(
      Row cachedRow, Row storedRow, AbstractSession session) {
    List<ColumnValues> values = new ArrayList<>();
    for (DatabaseField column : cachedRow.values().keySet()) {
      Object cached = cachedRow.values().get(column);
      Object stored = storedRow.values().get(column);
      if (cached != null && stored != null) {
        // The driver picks its own Java type for a column.
        stored = session.getDatasourcePlatform().convertObject(stored, cached.getClass());
      }
      values.add(new ColumnValues(column.getName(), cached, stored));
    }
    return values;
  }
}
