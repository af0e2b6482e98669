package dev.beandeck.connector.eclipselink;

import static java.util.stream.Collectors.toUnmodifiableMap;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.queries.ReadObjectQuery;
import org.eclipse.persistence.sessions.SessionProfiler;

/** Counts hits and misses of the shared cache, which EclipseLink tells only to its profiler. */
final class LookUpCounter {

  record Tally(LongAdder hits, LongAdder misses) {}

  private final Map<Class<?>, Tally> tallies;
  private final KeySampling keys;

  LookUpCounter(List<CachedEntity> entities, KeySampling keys) {
    this.keys = keys;
    tallies =
        entities.stream()
            .collect(
                toUnmodifiableMap(
                    CachedEntity::javaClass,
                    entity -> new Tally(new LongAdder(), new LongAdder())));
  }

  Tally of(CachedEntity entity) {
    return tallies.get(entity.javaClass());
  }

  KeySampling keys() {
    return keys;
  }

  void occurred(String event, DatabaseQuery query, AbstractSession session) {
    boolean hit = SessionProfiler.CacheHits.equals(event);
    if (!hit && !SessionProfiler.CacheMisses.equals(event)) {
      return;
    }
    // A unit of work reports on its persistence context, and other queries on the query cache.
    if (session.isUnitOfWork() || !(query instanceof ReadObjectQuery read)) {
      return;
    }
    ClassDescriptor entity = query.getDescriptor();
    Tally tally = entity == null ? null : tallies.get(entity.getJavaClass());
    if (tally != null && !entity.getCachePolicy().isIsolated()) {
      (hit ? tally.hits() : tally.misses()).increment();
      keys.lookedUp(read, session, hit);
    }
  }
}
