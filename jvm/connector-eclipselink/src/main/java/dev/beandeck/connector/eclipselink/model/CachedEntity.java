package dev.beandeck.connector.eclipselink.model;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.unit.Inspection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.identitymaps.CacheIdentityMap;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.identitymaps.FullIdentityMap;
import org.eclipse.persistence.internal.identitymaps.IdentityMap;
import org.eclipse.persistence.sessions.server.ClientSession;
import org.eclipse.persistence.sessions.server.ServerSession;

/** One entity's part of the shared cache. It includes the entity's subclasses. */
public record CachedEntity(ServerSession session, ClassDescriptor descriptor) {

  public static ClassDescriptor rootOf(ClassDescriptor descriptor) {
    return descriptor.hasInheritance()
        ? descriptor.getInheritancePolicy().getRootParentDescriptor()
        : descriptor;
  }

  public String name() {
    return descriptor.getAlias();
  }

  public Class<?> javaClass() {
    return descriptor.getJavaClass();
  }

  Class<?> rootClass() {
    return rootOf(descriptor).getJavaClass();
  }

  public boolean isRoot() {
    return javaClass() == rootClass();
  }

  public boolean isShared() {
    return !descriptor.getCachePolicy().isIsolated();
  }

  public Optional<String> whyNotShared() {
    return isShared()
        ? Optional.empty()
        : Optional.of(name() + " is kept out of the shared cache by its mapping.");
  }

  public void requireShared() {
    if (!isShared()) {
      throw new Refusal(whyNotShared().orElseThrow());
    }
  }

  public EntityIds ids() {
    return new EntityIds(session, descriptor);
  }

  /** Empty until the first object is cached. Ask each time: clearing the cache replaces it. */
  public Optional<IdentityMap> identityMap() {
    return isShared()
        ? Optional.ofNullable(
            session.getIdentityMapAccessorInstance().getIdentityMap(rootOf(descriptor), true))
        : Optional.empty();
  }

  public int count() {
    return identityMap().map(this::countIn).orElse(0);
  }

  public boolean iteratesToCount() {
    return !isItsOwnCount(rootOf(descriptor).getIdentityMapClass());
  }

  /**
   * A map's own size includes objects that were garbage collected, and those of the rest of the
   * hierarchy.
   */
  private boolean isItsOwnCount(Class<?> mapClass) {
    return !descriptor.hasInheritance()
        && (mapClass == FullIdentityMap.class || mapClass == CacheIdentityMap.class);
  }

  /** Iterating over a map is the most expensive part of a poll, so it is avoided where possible. */
  private int countIn(IdentityMap map) {
    if (isItsOwnCount(map.getClass())) {
      return map.getSize();
    }
    if (descriptor.hasInheritance() || !(map instanceof FullIdentityMap standard)) {
      return map.getSize(javaClass(), true);
    }
    int live = 0;
    for (CacheKey entry : standard.getCacheKeys().values()) {
      live += entry.getObject() == null ? 0 : 1;
    }
    return live;
  }

  /** Every key of the hierarchy's map. Listing them waits for no lock. */
  public Stream<CacheKey> allKeys() {
    return identityMap().stream().flatMap(map -> Collections.list(map.keys(false)).stream());
  }

  public Stream<CacheKey> entries() {
    return allKeys().filter(this::holdsInstance);
  }

  /** The keys of the entries that a read would be served from. */
  public List<Object> validKeys() {
    return entries().filter(this::isValid).map(CacheKey::getKey).toList();
  }

  public Optional<CacheKey> entry(Object key) {
    return identityMap().map(map -> peek(map, key)).filter(this::holdsInstance);
  }

  /** Of the keys that the text may stand for, the one that is cached. */
  public Object keyOf(String id) {
    List<Object> keys = ids().toKeys(id);
    return keys.stream().filter(key -> entry(key).isPresent()).findFirst().orElse(keys.get(0));
  }

  /** The entity of the cached object, which may be a subclass of this one. */
  public CachedEntity concrete(CacheKey entry) {
    Object cached = entry.getObject();
    return cached == null || cached.getClass() == javaClass()
        ? this
        : new CachedEntity(session, session.getDescriptor(cached));
  }

  public boolean isValid(CacheKey entry) {
    return !concrete(entry).descriptor().getCacheInvalidationPolicy().isInvalidated(entry);
  }

  public Inspection inspect(Object key) {
    return entry(key).map(this::describe).orElse(Inspection.NOT_CACHED);
  }

  public void invalidate(Object key) {
    session.getIdentityMapAccessor().invalidateObject(key, javaClass());
    invalidateQueryResults();
  }

  public void invalidateAll() {
    session.getIdentityMapAccessor().invalidateClass(javaClass());
    invalidateQueryResults();
  }

  /** A query for any class of the hierarchy may have returned the object. */
  public void invalidateQueryResults() {
    invalidateQueryResults(rootOf(descriptor));
  }

  /** The server session refuses queries for protected entities. */
  public <T> T inClientSession(Function<ClientSession, T> work) {
    ClientSession client = session.acquireClientSession();
    try {
      return work.apply(client);
    } finally {
      client.release();
    }
  }

  private void invalidateQueryResults(ClassDescriptor member) {
    session.getIdentityMapAccessor().invalidateQueryCache(member.getJavaClass());
    if (member.hasInheritance()) {
      member.getInheritancePolicy().getChildDescriptors().forEach(this::invalidateQueryResults);
    }
  }

  public Inspection describe(CacheKey entry) {
    Object cached = entry.getObject();
    String version =
        cached != null && descriptor.usesOptimisticLocking()
            ? Objects.toString(
                descriptor
                    .getOptimisticLockingPolicy()
                    .getWriteLockValue(cached, entry.getKey(), session),
                null)
            : null;
    long ageMs = System.currentTimeMillis() - entry.getReadTime();
    return new Inspection(null, true, isValid(entry), version, ageMs);
  }

  private boolean holdsInstance(CacheKey entry) {
    return javaClass().isInstance(entry.getObject());
  }

  /** Asking the map itself would count as a use, and change what an LRU cache drops next. */
  private static CacheKey peek(IdentityMap map, Object key) {
    return map instanceof FullIdentityMap standard
        ? standard.getCacheKeys().get(key)
        : map.getCacheKeyForLock(key);
  }
}
