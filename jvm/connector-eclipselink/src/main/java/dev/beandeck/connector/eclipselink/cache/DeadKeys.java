package dev.beandeck.connector.eclipselink.cache;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.identitymaps.WeakIdentityMap;

/**
 * The keys of a weak or soft cache whose objects have been garbage collected. EclipseLink removes
 * them only after many further entries have been added, so a cache that has gone quiet keeps them.
 * The root of a hierarchy answers for its map.
 */
final class DeadKeys {

  private DeadKeys() {}

  static int count(CachedEntity entity, int liveEntries) {
    return weakMapOf(entity)
        .map(map -> Math.max(0, map.getCacheKeys().size() - liveEntries))
        .orElse(0);
  }

  /** A key that is locked has no object because that is being loaded. */
  static int remove(CachedEntity entity) {
    Iterator<CacheKey> keys =
        weakMapOf(entity).map(WeakIdentityMap::getCacheKeys).orElse(Map.of()).values().iterator();
    int removed = 0;
    while (keys.hasNext()) {
      CacheKey key = keys.next();
      if (key.getObject() == null && key.acquireIfUnownedNoWait()) {
        try {
          if (key.getObject() == null) {
            keys.remove();
            removed++;
          }
        } finally {
          key.release();
        }
      }
    }
    return removed;
  }

  private static Optional<WeakIdentityMap> weakMapOf(CachedEntity entity) {
    return entity
        .identityMap()
        .filter(map -> entity.isRoot() && map instanceof WeakIdentityMap)
        .map(WeakIdentityMap.class::cast);
  }
}
