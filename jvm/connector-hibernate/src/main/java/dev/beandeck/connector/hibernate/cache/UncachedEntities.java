package dev.beandeck.connector.hibernate.cache;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.hibernate.compat.Listeners;
import dev.beandeck.connector.hibernate.model.EntityRole;
import dev.beandeck.connector.hibernate.model.Role;
import dev.beandeck.connector.sizing.CacheCandidate;
import dev.beandeck.connector.sizing.KeyHash;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.LoadEvent;
import org.hibernate.event.spi.LoadEventListener;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.event.spi.PostUpdateEventListener;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;

/**
 * Watches the loads and updates of the entities that have no cache. It does not listen to deletes,
 * because Hibernate would then read each row before it deletes it.
 */
public final class UncachedEntities implements AutoCloseable {

  private record Watched(EntityPersister root, CacheCandidate candidate) {}

  private final Map<String, Watched> byName = new HashMap<>();
  private final Set<Class<?>> entityClasses = new HashSet<>();
  private final LoadEventListener beforeLoad = this::beforeLoad;
  private final LoadEventListener afterLoad = this::afterLoad;
  private final PostUpdateEventListener afterUpdate = new AfterUpdate();
  private final Listeners<LoadEventListener> loads;
  private final Listeners<PostUpdateEventListener> updates;

  public UncachedEntities(SessionFactoryImplementor factory, List<Role> roles) {
    loads = new Listeners<>(factory, EventType.LOAD);
    updates = new Listeners<>(factory, EventType.POST_UPDATE);
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(entity -> entityClasses.add(entity.getMappedClass()));
    for (Role role : roles) {
      if (role.access() == null && role instanceof EntityRole entity) {
        var watched = new Watched(role.owner(), new CacheCandidate(this::isHeldElsewhere));
        entity.hierarchy().forEach(member -> byName.put(member.getEntityName(), watched));
      }
    }
  }

  public void install() {
    if (!byName.isEmpty()) {
      loads.addFirst(beforeLoad);
      loads.add(afterLoad);
      updates.add(afterUpdate);
    }
  }

  /** Empty for a role that is cached. */
  public Optional<CacheCandidate> candidateFor(Role role) {
    return Optional.ofNullable(byName.get(role.fullName())).map(Watched::candidate);
  }

  @Override
  public void close() {
    if (!byName.isEmpty()) {
      loads.remove(beforeLoad);
      loads.remove(afterLoad);
      updates.remove(afterUpdate);
    }
    byName.values().forEach(watched -> watched.candidate().close());
  }

  private void beforeLoad(LoadEvent event, LoadEventListener.LoadType type) {
    try {
      Watched watched = watchedBy(event, type);
      if (watched != null && !isInSession(event, watched.root())) {
        watched.candidate().lookingUp(KeyHash.of(event.getEntityId()));
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  private void afterLoad(LoadEvent event, LoadEventListener.LoadType type) {
    try {
      Watched watched = watchedBy(event, type);
      if (watched != null) {
        watched.candidate().found(KeyHash.of(event.getEntityId()), event.getResult());
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  /** Null also for a load that only makes a proxy, which runs no query. */
  private Watched watchedBy(LoadEvent event, LoadEventListener.LoadType type) {
    return type.isAllowProxyCreation() ? null : byName.get(event.getEntityClassName());
  }

  private static boolean isInSession(LoadEvent event, EntityPersister root) {
    SharedSessionContractImplementor session = event.getSession();
    return session
            .getPersistenceContextInternal()
            .getEntity(session.generateEntityKey(event.getEntityId(), root))
        != null;
  }

  /** An entry holds only the ids of other entities, and no collections. */
  private boolean isHeldElsewhere(Object object) {
    return entityClasses.contains(object.getClass())
        || object instanceof HibernateProxy
        || object.getClass().getName().startsWith("org.hibernate.");
  }

  private final class AfterUpdate implements PostUpdateEventListener {

    @Override
    public void onPostUpdate(PostUpdateEvent event) {
      Watched watched = byName.get(event.getPersister().getEntityName());
      if (watched != null) {
        watched.candidate().updated();
      }
    }

    @Override
    public boolean requiresPostCommitHandling(EntityPersister persister) {
      return false;
    }
  }
}
