package dev.beandeck.connector.eclipselink.statistics;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.sizing.CacheCandidate;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.eclipse.persistence.internal.sessions.AbstractRecord;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.queries.ReadObjectQuery;

/**
 * Watches the entities that are kept out of the shared cache. EclipseLink reports no miss for them,
 * so a lookup has gone to the database unless the persistence context reported a hit.
 */
public final class UncachedLookups implements AutoCloseable {

  /** The identity of the query that this thread's persistence context last answered. */
  private static final ThreadLocal<int[]> LAST_HIT = ThreadLocal.withInitial(() -> new int[1]);

  private final Map<Class<?>, CacheCandidate> byClass = new HashMap<>();

  UncachedLookups(Entities entities) {
    for (CachedEntity root : entities.roots()) {
      if (!root.isShared()) {
        var candidate = new CacheCandidate(new EntryObjects(root)::isHeldElsewhere);
        entities.hierarchyOf(root).forEach(member -> byClass.put(member.javaClass(), candidate));
      }
    }
  }

  /** Call it before a lookup. If it answers true, call {@link #finished} afterwards. */
  public boolean begins(ReadObjectQuery query, AbstractSession session) {
    boolean watched = session.isUnitOfWork() && watches(query);
    if (watched) {
      LAST_HIT.get()[0] = 0;
    }
    return watched;
  }

  void hitInPersistenceContext(ReadObjectQuery query) {
    if (watches(query)) {
      LAST_HIT.get()[0] = System.identityHashCode(query);
    }
  }

  /** The result is null if there is no row. */
  public void finished(
      ReadObjectQuery query,
      AbstractRecord row,
      AbstractSession session,
      long startNanos,
      Object result) {
    try {
      Object key =
          LAST_HIT.get()[0] == System.identityHashCode(query)
              ? null
              : KeySampling.keyOf(query, row, session);
      if (key != null) {
        byClass
            .get(query.getReferenceClass())
            .loadedSince(KeySampling.hashOf(key), startNanos, result);
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  public void updating(DatabaseQuery query) {
    if (query.getDescriptor() != null
        && byClass.containsKey(query.getDescriptor().getJavaClass())) {
      byClass.get(query.getDescriptor().getJavaClass()).updated();
    }
  }

  /** Empty for an entity that is cached. A hierarchy has one. */
  public Optional<CacheCandidate> candidateFor(CachedEntity entity) {
    return Optional.ofNullable(byClass.get(entity.javaClass()));
  }

  @Override
  public void close() {
    byClass.values().forEach(CacheCandidate::close);
  }

  private boolean watches(ReadObjectQuery query) {
    return !byClass.isEmpty() && byClass.containsKey(query.getReferenceClass());
  }
}
