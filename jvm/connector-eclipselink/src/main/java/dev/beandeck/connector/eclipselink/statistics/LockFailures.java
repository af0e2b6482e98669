package dev.beandeck.connector.eclipselink.statistics;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.exceptions.OptimisticLockException;

/** Counts the writes that failed on an optimistic lock. */
public final class LockFailures {

  private final Map<Class<?>, Long> counts = new ConcurrentHashMap<>();

  /** One failure passes through each query that cascaded to the write. */
  private final Set<OptimisticLockException> counted =
      Collections.newSetFromMap(new WeakHashMap<>());

  public long of(CachedEntity entity) {
    return counts.getOrDefault(entity.javaClass(), 0L);
  }

  /** The failure of a batch names no query, and so no entity. */
  public synchronized void count(OptimisticLockException failure) {
    ClassDescriptor entity = failure.getQuery() == null ? null : failure.getQuery().getDescriptor();
    if (entity != null && counted.add(failure)) {
      counts.merge(entity.getJavaClass(), 1L, Long::sum);
    }
  }
}
