package dev.beandeck.connector.hibernate.cache;

import dev.beandeck.connector.ConnectorErrors;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.event.spi.LoadEvent;
import org.hibernate.event.spi.LoadEventListener;

/**
 * Tells the samplers about a lookup whose row does not exist, which no cache size would have made a
 * hit.
 */
public final class MissingRowListener implements LoadEventListener {
  private final Map<String, RoleCache> byName = new HashMap<>();

  public MissingRowListener(List<RoleCache> caches) {
    caches.forEach(cache -> byName.put(cache.role().fullName(), cache));
  }

  @Override
  public void onLoad(LoadEvent event, LoadType type) {
    try {
      RoleCache cache = event.getResult() == null ? byName.get(event.getEntityClassName()) : null;
      if (cache != null) {
        cache.interceptor().foundNoRow(cache.role().keyOf(event.getEntityId()));
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }
}
