package dev.beandeck.connector.hibernate.cache;

import dev.beandeck.connector.Mishaps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.event.spi.LoadEvent;
import org.hibernate.event.spi.LoadEventListener;

/** Tells the samplers of a look-up whose row does not exist, which no size would have answered. */
public final class MissingRows implements LoadEventListener {
  private final Map<String, RoleCache> byName = new HashMap<>();

  public MissingRows(List<RoleCache> caches) {
    caches.forEach(cache -> byName.put(cache.role().fullName(), cache));
  }

  @Override
  public void onLoad(LoadEvent event, LoadType type) {
    try {
      RoleCache cache = event.getResult() == null ? byName.get(event.getEntityClassName()) : null;
      if (cache != null) {
        cache.tap().foundNoRow(cache.role().keyOf(event.getEntityId()));
      }
    } catch (RuntimeException | LinkageError failure) {
      Mishaps.note(failure);
    }
  }
}
