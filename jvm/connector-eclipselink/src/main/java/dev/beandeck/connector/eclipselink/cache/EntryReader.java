package dev.beandeck.connector.eclipselink.cache;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EntityIds;
import dev.beandeck.connector.eclipselink.staleness.Row;
import dev.beandeck.connector.eclipselink.staleness.RowComparison;
import dev.beandeck.connector.eclipselink.staleness.StoredRows;
import dev.beandeck.connector.entries.ColumnValues;
import dev.beandeck.connector.entries.EntryPage;
import dev.beandeck.connector.unit.Inspection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.persistence.internal.identitymaps.CacheKey;

/** Shows what a cache holds, without counting as a lookup or loading anything. */
record EntryReader(CachedEntity entity) {

  JsonObject entries(String options) {
    var page = new EntryPage<CacheKey>(options);
    EntityIds ids = entity.ids();
    entity
        .entries()
        .forEach(
            entry ->
                page.offer(entry, ids.valuesOf(entry.getKey()), () -> ids.toText(entry.getKey())));
    return page.toJson(entry -> describe(entry, ids));
  }

  JsonObject values(String id) {
    entity.requireShared();
    Object key = entity.keyOf(id);
    Optional<CacheKey> entry = entity.entry(key);
    Object object =
        entry
            .map(CacheKey::getObject)
            .orElseThrow(
                () ->
                    new Refusal(
                        "The %s with the id %s is not cached.".formatted(entity.name(), id)));
    var concrete = new CachedEntity(entity.session(), entity.session().getDescriptor(object));
    Row cached = Row.of(entry.orElseThrow(), object, concrete.descriptor(), entity.session());
    Row stored = StoredRows.matching(concrete, Map.of(key, cached)).get(key);
    List<ColumnValues> columns =
        RowComparison.columnValues(
            cached, stored == null ? new Row(Map.of()) : stored, entity.session());
    return ColumnValues.describe(columns, stored == null);
  }

  private JsonObject describe(CacheKey entry, EntityIds ids) {
    Inspection inspection = entity.describe(entry);
    return new JsonObject()
        .put("id", ids.toText(entry.getKey()))
        .put("entity", entity.concrete(entry).name())
        .put("version", inspection.version())
        .put("ageMs", inspection.ageMs())
        .put("valid", inspection.valid());
  }
}
