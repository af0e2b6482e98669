package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.checks.CheckedCache;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.Entities;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** One entity's cache as the background check sees it. */
public record CheckedEntity(CachedEntity cached, Entities entities, StalenessCheck staleness)
    implements CheckedCache {

  @Override
  public String entity() {
    return cached.name();
  }

  @Override
  public List<String> blindSpots() {
    return BlindSpots.of(entities.withSubclasses(cached));
  }

  @Override
  public List<Object> validKeys() {
    return cached.validKeys();
  }

  @Override
  public boolean holds(Object key) {
    return cached.entry(key).filter(cached::isValid).isPresent();
  }

  @Override
  public Object keyOf(String id) {
    return cached.keyOf(id);
  }

  @Override
  public Function<Object, String> idOfKey() {
    return cached.ids()::toText;
  }

  @Override
  public Optional<Suspects> compare(List<Object> keys) {
    var suspects = RowComparison.differences(cached, keys);
    return suspects.isEmpty()
        ? Optional.empty()
        : Optional.of(repair -> staleness.confirm(cached, suspects, repair));
  }
}
