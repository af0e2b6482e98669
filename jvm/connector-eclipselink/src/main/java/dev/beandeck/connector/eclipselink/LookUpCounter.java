package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.sizing.ReuseSampler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.queries.ReadObjectQuery;
import org.eclipse.persistence.sessions.SessionProfiler;

/** Counts hits and misses of the shared cache, which EclipseLink tells only to its profiler. */
final class LookUpCounter {

  /** The numbers of an entity's two counters, with its sampler so that all is found at one go. */
  private record Counted(int hits, int misses, ReuseSampler sampler) {}

  private final Map<Class<?>, Counted> byClass = new HashMap<>();
  private final StripedCounts counts;
  private final KeySampling keys;

  LookUpCounter(List<CachedEntity> entities, KeySampling keys) {
    this.keys = keys;
    int counters = 0;
    for (CachedEntity entity : entities) {
      byClass.put(entity.javaClass(), new Counted(counters, counters + 1, keys.samplerOf(entity)));
      counters += 2;
    }
    counts = new StripedCounts(counters);
  }

  long hitsOf(CachedEntity entity) {
    return counts.sum(byClass.get(entity.javaClass()).hits());
  }

  long missesOf(CachedEntity entity) {
    return counts.sum(byClass.get(entity.javaClass()).misses());
  }

  KeySampling keys() {
    return keys;
  }

  void occurred(String event, DatabaseQuery query, AbstractSession session) {
    // A unit of work reports on its persistence context, and other queries on the query cache.
    if (session.isUnitOfWork() || !(query instanceof ReadObjectQuery read)) {
      return;
    }
    boolean hit = SessionProfiler.CacheHits.equals(event);
    if (!hit && !SessionProfiler.CacheMisses.equals(event)) {
      return;
    }
    ClassDescriptor entity = query.getDescriptor();
    Counted counted = entity == null ? null : byClass.get(entity.getJavaClass());
    if (counted != null && !entity.getCachePolicy().isIsolated()) {
      counts.add(hit ? counted.hits() : counted.misses(), 1);
      if (counted.sampler().isWatching()) {
        keys.lookedUp(read, session, hit);
      }
    }
  }
}
