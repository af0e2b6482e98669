package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.ObjectLevelModifyQuery;

/**
 * Records which rows this JVM writes while a check confirms its suspects. A value that flips back
 * and forth could otherwise differ from its row in the same way each time, and be mistaken for
 * stale.
 */
public final class WriteWatch {

  private final List<Watch> open = new CopyOnWriteArrayList<>();

  final class Watch implements AutoCloseable {

    private final CachedEntity entity;
    private final Set<Object> written = ConcurrentHashMap.newKeySet();

    private Watch(CachedEntity entity) {
      this.entity = entity;
    }

    boolean sawWriteOf(Object key) {
      return written.contains(key);
    }

    @Override
    public void close() {
      open.remove(this);
    }
  }

  Watch watch(CachedEntity entity) {
    var watch = new Watch(entity);
    open.add(watch);
    return watch;
  }

  public void writing(ObjectLevelModifyQuery query, AbstractSession session) {
    for (Watch watch : open) {
      Object key =
          watch.entity.javaClass().isInstance(query.getObject())
              ? session.getId(query.getObject())
              : null;
      if (key != null) {
        watch.written.add(key);
      }
    }
  }
}
