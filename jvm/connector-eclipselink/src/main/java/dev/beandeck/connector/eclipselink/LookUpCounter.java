package dev.beandeck.connector.eclipselink;

import static java.util.stream.Collectors.toUnmodifiableMap;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.queries.ReadObjectQuery;
import org.eclipse.persistence.sessions.SessionProfilerAdapter;

/** Counts hits and misses of the shared cache, which EclipseLink tells only to its profiler. */
final class LookUpCounter extends SessionProfilerAdapter {

  record Tally(LongAdder hits, LongAdder misses) {}

  private final Map<Class<?>, Tally> tallies;

  LookUpCounter(List<CachedEntity> entities) {
    tallies =
        entities.stream()
            .collect(
                toUnmodifiableMap(
                    CachedEntity::javaClass, entity -> new Tally(new LongAdder(), new LongAdder())));
  }

  Tally of(CachedEntity entity) {
    return tallies.get(entity.javaClass());
  }

  @Override
  public void occurred(String event, DatabaseQuery query, AbstractSession session) {
    boolean hit = CacheHits.equals(event);
    if (!hit && !CacheMisses.equals(event)) {
      return;
    }
    // A unit of work reports on its persistence context, and other queries on the query cache.
    if (session.isUnitOfWork() || !(query instanceof ReadObjectQuery)) {
      return;
    }
    Class<?> entityClass = query.getReferenceClass();
    Tally tally = entityClass == null ? null : tallies.get(entityClass);
    if (tally != null) {
      (hit ? tally.hits() : tally.misses()).increment();
    }
  }
}
