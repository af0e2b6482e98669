package dev.beandeck.connector.eclipselink.statistics;

import static java.util.Collections.emptyIterator;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.sizing.EntrySizeEstimate;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.indirection.IndirectContainer;
import org.eclipse.persistence.indirection.ValueHolderInterface;
import org.eclipse.persistence.internal.identitymaps.CacheId;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.sessions.AbstractRecord;

/** The objects that an identity map holds for each entry, for estimating their heap size. */
record EntryObjects(CachedEntity entity) {
  EntrySizeEstimate estimate() {
    return new EntrySizeEstimate(this::entries, this::isHeldElsewhere);
  }

  /** Iterates over the map only as far as it is asked to. */
  private Stream<List<Object>> entries() {
    Iterator<CacheKey> keys =
        entity.identityMap().map(map -> map.keys(false).asIterator()).orElse(emptyIterator());
    return StreamSupport.stream(Spliterators.spliteratorUnknownSize(keys, 0), false)
        .flatMap(entry -> Stream.ofNullable(entry.getObject()).map(held -> List.of(entry, held)));
  }

  /** Other entities have caches of their own, and most of EclipseLink's objects are the unit's. */
  boolean isHeldElsewhere(Object object) {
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
