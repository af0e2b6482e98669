package dev.beandeck.connector.hibernate.cache;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.caches.store.Store;
import dev.beandeck.connector.hibernate.compat.HibernateVersions;
import dev.beandeck.connector.hibernate.model.EntityRole;
import dev.beandeck.connector.hibernate.model.Role;
import dev.beandeck.connector.hibernate.model.RoleIds;
import dev.beandeck.connector.sizing.EntrySizeEstimate;
import jakarta.persistence.EntityNotFoundException;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.CacheMode;
import org.hibernate.FlushMode;
import org.hibernate.Session;
import org.hibernate.SessionBuilder;
import org.hibernate.SessionFactory;
import org.hibernate.UnresolvableObjectException;
import org.hibernate.cache.internal.BasicCacheKeyImplementation;
import org.hibernate.cache.internal.CacheKeyImplementation;
import org.hibernate.cache.internal.NaturalIdCacheKey;
import org.hibernate.cache.spi.Region;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.cache.spi.support.AbstractReadWriteAccess;
import org.hibernate.engine.spi.SessionImplementor;

/** The entries of one role. Their region may hold those of other roles too. */
public final class RoleCache {
  private final Role role;
  private final RoleIds ids;
  private final Store store;
  private final CacheAccessInterceptor interceptor;
  private final EntrySizeEstimate entrySize;
  private final List<String> sharedWith;
  private final boolean multitenant;

  private RoleCache(Role role, List<String> sharedWith, InvalidationTimes invalidations) {
    this.role = role;
    this.sharedWith = sharedWith;
    ids = new RoleIds(role);
    store = RegionStore.of(role.access().getRegion());
    interceptor = new CacheAccessInterceptor(role, store, invalidations);
    entrySize = new EntrySizeEstimate(this::heldObjects, object -> false);
    multitenant =
        role.factory().getSessionFactoryOptions().isMultiTenancyEnabled()
            || role.factory().getCurrentTenantIdentifierResolver() != null
            || role.factory().getDefinedFilterNames().contains("_tenantId");
  }

  /** Empty for a role that is not cached. */
  public static Optional<RoleCache> of(Role role, List<Role> all, InvalidationTimes invalidations) {
    if (role.access() == null) {
      return Optional.empty();
    }
    Region region = role.access().getRegion();
    List<String> sharedWith =
        all.stream()
            .filter(other -> other.access() != null && other.access().getRegion().equals(region))
            .map(Role::name)
            .filter(name -> !name.equals(role.name()))
            .toList();
    return Optional.of(new RoleCache(role, sharedWith, invalidations));
  }

  public Role role() {
    return role;
  }

  public RoleIds ids() {
    return ids;
  }

  public Store store() {
    return store;
  }

  public CacheAccessInterceptor interceptor() {
    return interceptor;
  }

  public EntrySizeEstimate entrySize() {
    return entrySize;
  }

  /** As the provider's configuration has it. */
  public String regionName() {
    Region region = role.access().getRegion();
    return region.getRegionFactory().qualify(region.getName());
  }

  /** The other roles in its region. */
  public List<String> sharedWith() {
    return sharedWith;
  }

  /** An id alone names no entry where the key also has a tenant, or another column instead. */
  public boolean isKeyedById() {
    return !multitenant && role.isKeyedById();
  }

  public boolean isListable() {
    return store.isListable() && isKeyedById();
  }

  public boolean isCountable() {
    return store.isLocal() || (store.isCountable() && !sharesRegion());
  }

  /** 0 unless it {@link #isCountable}. */
  public int count() {
    if (!isCountable()) {
      return 0;
    }
    return iteratesToCount() ? (int) keys().count() : store.count();
  }

  public boolean iteratesToCount() {
    return store.isLocal() && sharesRegion();
  }

  /** A store counts its whole region, which other roles and natural ids may share. */
  private boolean sharesRegion() {
    return !sharedWith.isEmpty() || role.owner().hasNaturalIdCache();
  }

  public Stream<Object> keys() {
    return store.keys().filter(this::isOwn);
  }

  /**
   * Empty also for an entry that a write has locked. Looking counts as no lookup of Hibernate's.
   */
  public Optional<Object> value(Object key) {
    Object held = store.peek(key);
    return Optional.ofNullable(
        held instanceof AbstractReadWriteAccess.Lockable item ? item.getValue() : held);
  }

  public boolean contains(Object key) {
    return store.isLocal() ? value(key).isPresent() : role.access().contains(key);
  }

  public Object keyOf(String id) {
    if (!isKeyedById()) {
      throw new Refusal(
          "An id alone names no entry of %s, whose keys hold a tenant or another column."
              .formatted(role.name()));
    }
    List<Object> values = ids.format().parse(id);
    return inSession(Optional.empty(), session -> role.keyOf(ids.idOf(values, session)));
  }

  /**
   * Reads from the database and puts in the cache. Answers each id's owner, or null if it is gone.
   */
  public List<?> read(List<List<Object>> idValues) {
    return read(idValues, Optional.empty());
  }

  static Optional<String> tenantOf(Object key) {
    return key instanceof CacheKeyImplementation full
        ? Optional.ofNullable(full.getTenantId())
        : Optional.empty();
  }

  List<?> read(List<List<Object>> idValues, Optional<String> tenant) {
    return inSession(
        tenant,
        session -> {
          List<Optional<Object>> wanted = idValues.stream().map(id -> idOf(id, session)).toList();
          List<Object> possible = wanted.stream().flatMap(Optional::stream).toList();
          session.setCacheMode(CacheMode.PUT);
          Iterator<?> owners = findAll(session, possible).iterator();
          role.load(session, possible);
          return wanted.stream().map(id -> id.isPresent() ? owners.next() : null).toList();
        });
  }

  /**
   * A write's lock stays, or Hibernate would warn of its loss, and the interceptor stops what
   * follows it. Where looking for a lock would count as a use, the entry is evicted whatever it is.
   */
  public void invalidate(Object key) {
    interceptor.invalidating(key);
    if (!store.isLocal() || !(store.peek(key) instanceof SoftLock)) {
      role.access().evict(key);
    }
    invalidateDerived();
  }

  public void invalidateAll() {
    interceptor.invalidating(null);
    if (store.isLocal()) {
      keys().filter(key -> !(store.peek(key) instanceof SoftLock)).forEach(role.access()::evict);
    } else {
      role.access().evictAll();
    }
    invalidateDerived();
  }

  /** Query results, and the ids that natural ids stand for. */
  private void invalidateDerived() {
    var cache = role.factory().getCache();
    if (role instanceof EntityRole && role.owner().hasNaturalIdCache()) {
      cache.evictNaturalIdData(role.fullName());
    }
    if (multitenant) {
      // No session can be opened without a tenant.
      cache.evictQueryRegions();
    } else if (role.factory().getSessionFactoryOptions().isQueryCacheEnabled()) {
      try (SessionImplementor session = openSession(Optional.empty())) {
        cache.getTimestampsCache().invalidate(role.querySpaces().toArray(String[]::new), session);
      }
    }
  }

  /** Its replacement, {@code findMultiple}, is not in Hibernate 6. */
  @SuppressWarnings({"deprecation", "removal"})
  private List<?> findAll(Session session, List<Object> wanted) {
    return session
        .byMultipleIds(role.owner().getMappedClass())
        .with(CacheMode.PUT)
        .multiLoad(wanted);
  }

  /** Empty if the id holds a relation whose row is gone, and so its own must be. */
  private Optional<Object> idOf(List<Object> values, SessionImplementor session) {
    try {
      return Optional.of(ids.idOf(values, session));
    } catch (EntityNotFoundException | UnresolvableObjectException gone) {
      return Optional.empty();
    }
  }

  private boolean isOwn(Object key) {
    String own = role.fullName();
    if (key instanceof BasicCacheKeyImplementation basic) {
      return own.equals(basic.getEntityOrRoleName());
    } else if (key instanceof CacheKeyImplementation full) {
      return own.equals(full.getEntityOrRoleName());
    }
    return !(key instanceof NaturalIdCacheKey) && holdsId(key);
  }

  /** The application may keep entries of its own in the region, as with Spring's cache. */
  private boolean holdsId(Object key) {
    try {
      return role.idIn(key) != null;
    } catch (ClassCastException | IllegalArgumentException foreignKey) {
      return false;
    }
  }

  /** Polls ask for these, so there are none where reading them would count as a use. */
  private Stream<List<Object>> heldObjects() {
    if (!store.isLocal()) {
      return Stream.empty();
    }
    return keys()
        .flatMap(key -> Stream.ofNullable(store.peek(key)).map(held -> List.of(key, held)));
  }

  private <T> T inSession(Optional<String> tenant, Function<SessionImplementor, T> work) {
    try (SessionImplementor session = openSession(tenant)) {
      return work.apply(session);
    }
  }

  /** It takes a connection only if it has to read, and never writes. */
  private SessionImplementor openSession(Optional<String> tenant) {
    // By the public types, as the implementors' differ between versions of Hibernate.
    SessionFactory factory = role.factory();
    SessionBuilder builder = factory.withOptions().noInterceptor().autoJoinTransactions(false);
    tenant.ifPresent(id -> HibernateVersions.setTenant(builder, role.factory(), id));
    Session session = builder.openSession();
    session.setHibernateFlushMode(FlushMode.MANUAL);
    session.setCacheMode(CacheMode.IGNORE);
    return session.unwrap(SessionImplementor.class);
  }
}
