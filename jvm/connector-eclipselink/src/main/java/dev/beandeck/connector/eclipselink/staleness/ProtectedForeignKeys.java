package dev.beandeck.connector.eclipselink.staleness;

import static java.util.stream.Collectors.toMap;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import dev.beandeck.connector.eclipselink.model.Entities;
import java.util.Map;
import org.eclipse.persistence.descriptors.DescriptorEvent;
import org.eclipse.persistence.descriptors.DescriptorEventAdapter;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.sessions.AbstractRecord;
import org.eclipse.persistence.sessions.DatabaseRecord;

/**
 * Renews the foreign keys of relations that are not cacheable when an entry is reloaded.
 * EclipseLink keeps them beside the cached object and sets them only at the first load, so no
 * refresh or invalidation would ever correct them.
 */
public final class ProtectedForeignKeys extends DescriptorEventAdapter implements AutoCloseable {

  private final Map<Class<?>, CachedEntity> affected;

  public ProtectedForeignKeys(Entities entities) {
    affected =
        entities.all().stream()
            .filter(
                entity ->
                    entity.isShared()
                        && !entity.descriptor().getForeignKeyValuesForCaching().isEmpty())
            .collect(toMap(CachedEntity::javaClass, entity -> entity));
  }

  public void install() {
    affected.values().forEach(entity -> entity.descriptor().getEventManager().addListener(this));
  }

  @Override
  public void close() {
    affected.values().forEach(entity -> entity.descriptor().getEventManager().removeListener(this));
  }

  /**
   * A persistence context's own copy is refreshed too, perhaps from a row that is not committed.
   */
  @Override
  public void postRefresh(DescriptorEvent event) {
    try {
      Object refreshed = event.getSource();
      CachedEntity entity = affected.get(refreshed.getClass());
      AbstractRecord row = EclipseLinkVersions.get(event, "getRecord");
      if (entity != null && row != null) {
        Object key =
            entity
                .descriptor()
                .getObjectBuilder()
                .extractPrimaryKeyFromObject(refreshed, entity.session());
        entity
            .entry(key)
            .filter(entry -> isSame(entry.getObject(), refreshed))
            .ifPresent(entry -> renew(entry, row, entity));
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  /** A query with a fetch group may not have selected every key. */
  private static void renew(CacheKey entry, AbstractRecord row, CachedEntity entity) {
    var keys = new DatabaseRecord();
    for (DatabaseField column : entity.descriptor().getForeignKeyValuesForCaching()) {
      keys.put(
          column, (row.containsKey(column) ? row : entry.getProtectedForeignKeys()).get(column));
    }
    entry.setProtectedForeignKeys(keys);
  }

  @SuppressWarnings("ReferenceEquality") // Copies of an entity may be equal.
  private static boolean isSame(Object one, Object other) {
    return one == other;
  }
}
