package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.sizing.HeapEstimate;
import java.time.Duration;
import java.util.Enumeration;
import java.util.Optional;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.indirection.IndirectContainer;
import org.eclipse.persistence.indirection.ValueHolderInterface;
import org.eclipse.persistence.internal.identitymaps.CacheId;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.identitymaps.IdentityMap;
import org.eclipse.persistence.internal.sessions.AbstractRecord;

/** Estimates the heap that one more entry of a cache would take, from a few that it has. */
final class EntryWeight {

  private static final int ENTRIES_WEIGHED = 32;

  /** Weighing costs more than the rest of a sizing report, and entities do not grow quickly. */
  private static final Duration KEPT_FOR = Duration.ofMinutes(1);

  private record Weighing(Optional<Long> bytes, int entries, long atNanos) {}

  private final CachedEntity entity;
  private volatile Weighing latest;

  EntryWeight(CachedEntity entity) {
    this.entity = entity;
  }

  /** Empty while nothing is cached. */
  Optional<Long> bytes() {
    Optional<IdentityMap> map = entity.identityMap();
    int entries = Math.min(ENTRIES_WEIGHED, map.map(found -> found.getSize()).orElse(0));
    Weighing kept = latest;
    if (kept == null
        || kept.entries() != entries
        || System.nanoTime() - kept.atNanos() > KEPT_FOR.toNanos()) {
      kept = new Weighing(map.flatMap(this::meanOf), entries, System.nanoTime());
      latest = kept;
    }
    return kept.bytes();
  }

  private Optional<Long> meanOf(IdentityMap map) {
    var estimate = new HeapEstimate(this::isHeldElsewhere);
    long bytes = 0;
    int weighed = 0;
    Enumeration<CacheKey> entries = map.keys(false);
    while (weighed < ENTRIES_WEIGHED && entries.hasMoreElements()) {
      CacheKey entry = entries.nextElement();
      Object cached = entry.getObject();
      if (cached != null) {
        bytes += HeapEstimate.MAP_ENTRY + estimate.bytesOf(entry) + estimate.bytesOf(cached);
        weighed++;
      }
    }
    return weighed == 0 ? Optional.empty() : Optional.of(bytes / weighed);
  }

  /** Other entities have caches of their own, and most of EclipseLink's objects are the unit's. */
  private boolean isHeldElsewhere(Object object) {
    ClassDescriptor mapped = entity.session().getDescriptors().get(object.getClass());
    if (mapped != null) {
      return !mapped.isDescriptorTypeAggregate();
    }
    return object.getClass().getName().startsWith("org.eclipse.persistence.")
        && !(object instanceof CacheId
            || object instanceof IndirectContainer
            || object instanceof ValueHolderInterface
            || object instanceof AbstractRecord);
  }
}
