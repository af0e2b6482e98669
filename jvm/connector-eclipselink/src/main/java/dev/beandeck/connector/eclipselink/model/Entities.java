package dev.beandeck.connector.eclipselink.model;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toUnmodifiableList;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.sessions.server.ServerSession;

/** The entities of a unit, and how they are related. */
public final class Entities {

  private final List<CachedEntity> all;
  private final Map<Class<?>, List<CachedEntity>> hierarchies;
  private final Map<Class<?>, SortedSet<String>> referrersByRoot = new HashMap<>();

  public Entities(ServerSession session) {
    all =
        session.getDescriptors().values().stream()
            .filter(descriptor -> !isEmbedded(descriptor) && !descriptor.isDescriptorForInterface())
            .distinct()
            .map(descriptor -> new CachedEntity(session, descriptor))
            .sorted(comparing(CachedEntity::name))
            .toList();
    hierarchies = all.stream().collect(groupingBy(CachedEntity::rootClass, toUnmodifiableList()));
    all.forEach(entity -> noteReferences(entity.name(), entity.descriptor()));
  }

  public List<CachedEntity> all() {
    return all;
  }

  /** The tops of the hierarchies: one entity for each identity map. */
  public List<CachedEntity> roots() {
    return all.stream().filter(CachedEntity::isRoot).toList();
  }

  /** The entity and all that share its identity map. */
  public List<CachedEntity> hierarchyOf(CachedEntity entity) {
    return hierarchies.getOrDefault(entity.rootClass(), List.of());
  }

  /** The entity and those of its hierarchy that extend it. */
  public List<CachedEntity> withSubclasses(CachedEntity entity) {
    return hierarchyOf(entity).stream()
        .filter(other -> entity.javaClass().isAssignableFrom(other.javaClass()))
        .toList();
  }

  /** Those that refer to anything in the entity's identity map, which may include itself. */
  public List<String> referrersOf(CachedEntity entity) {
    Set<String> referrers = referrersByRoot.get(entity.rootClass());
    return referrers == null ? List.of() : List.copyOf(referrers);
  }

  private void noteReferences(String referrer, ClassDescriptor owner) {
    for (DatabaseMapping mapping : EclipseLinkVersions.mappings(owner)) {
      noteReference(referrer, mapping.getReferenceDescriptor());
      if (mapping.isCollectionMapping()) {
        noteReference(referrer, mapping.getContainerPolicy().getDescriptorForMapKey());
      }
    }
  }

  private void noteReference(String referrer, ClassDescriptor target) {
    if (target == null) {
      return;
    }
    if (isEmbedded(target)) {
      noteReferences(referrer, target);
    } else if (target.isDescriptorForInterface()) {
      target
          .getInterfacePolicy()
          .getChildDescriptors()
          .forEach(each -> noteReference(referrer, each));
    } else {
      Class<?> root = CachedEntity.rootOf(target).getJavaClass();
      referrersByRoot.computeIfAbsent(root, unused -> new TreeSet<>()).add(referrer);
    }
  }

  private static boolean isEmbedded(ClassDescriptor descriptor) {
    return descriptor.isAggregateDescriptor() || descriptor.isAggregateCollectionDescriptor();
  }
}
