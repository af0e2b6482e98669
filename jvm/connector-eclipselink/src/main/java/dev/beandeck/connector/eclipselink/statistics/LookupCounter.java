package dev.beandeck.connector.eclipselink.statistics;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.sizing.ReuseSampler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.queries.ReadObjectQuery;
import org.eclipse.persistence.sessions.SessionProfiler;

/** Counts hits and misses of the shared cache, which EclipseLink tells only to its profiler. */
public final class LookupCounter {

  /** An entity's two counters and its sampler, so that one map lookup finds all three. */
  private record Counted(LongAdder hits, LongAdder misses, ReuseSampler sampler) {}

  private final Map<Class<?>, Counted> byClass = new HashMap<>();

  private final KeySampling keys;

  public LookupCounter(List<CachedEntity> entities, KeySampling keys) {
    this.keys = keys;

    for (CachedEntity entity : entities) {
      byClass.put(
          entity.javaClass(),
          new Counted(new LongAdder(), new LongAdder(), keys.samplerOf(entity)));
    }
  }

  public long hitsOf(CachedEntity entity) {
    return byClass.get(entity.javaClass()).hits().sum();
  }

  public long missesOf(CachedEntity entity) {
    return byClass.get(entity.javaClass()).misses().sum();
  }

  public KeySampling keys() {
    return keys;
  }

  public void occurred(String event, DatabaseQuery query, AbstractSession session) {
    // Other queries report on the query cache.
    if (!(query instanceof ReadObjectQuery read)) {
      return;
    }
    // A unit of work reports only the hits of its persistence context.
    if (session.isUnitOfWork()) {
      keys.uncached().hitInPersistenceContext(read);
      return;
    }
    boolean hit = SessionProfiler.CacheHits.equals(event);
    if (!hit && !SessionProfiler.CacheMisses.equals(event)) {
      return;
    }
    ClassDescriptor entity = query.getDescriptor();
    Counted counted = entity == null ? null : byClass.get(entity.getJavaClass());
    if (counted != null && !entity.getCachePolicy().isIsolated()) {
      (hit ? counted.hits() : counted.misses()).increment();
      if (counted.sampler().isWatching()) {
        keys.recordLookup(read, session, hit);
      }
    }
  }
}
