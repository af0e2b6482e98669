package dev.beandeck.connector.hibernate.cache;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.Internals;
import dev.beandeck.connector.caches.store.Store;
import dev.beandeck.connector.hibernate.model.CollectionRole;
import dev.beandeck.connector.hibernate.model.EntityRole;
import dev.beandeck.connector.hibernate.model.Role;
import dev.beandeck.connector.sizing.KeyHash;
import dev.beandeck.connector.sizing.LookupResult;
import dev.beandeck.connector.sizing.ReuseSampler;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.cache.spi.access.CachedDomainDataAccess;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.AbstractCollectionPersister;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.hibernate.persister.entity.EntityPersister;

/**
 * A proxy between a persister and its cache, because Hibernate tells no listener the keys. It feeds
 * lookups to the sampler, and keeps a row that was read before an invalidation from being cached
 * after it.
 */
public final class CacheAccessInterceptor implements InvocationHandler, AutoCloseable {
  /**
   * The hash of this thread's latest miss. The value and the ThreadLocal are both of the JDK's own
   * classes, so that no thread keeps the connector's class loader alive.
   */
  private static final ThreadLocal<long[]> LAST_MISS = new ThreadLocal<>();

  private final Role role;
  private final CachedDomainDataAccess access;
  private final Store store;
  private final InvalidationTimes invalidations;
  private final long wholeHash;
  private final ReuseSampler sampler;
  private final List<Replacement> replacements = new ArrayList<>();

  CacheAccessInterceptor(Role role, Store store, InvalidationTimes invalidations) {
    this.role = role;
    this.access = role.access();
    this.store = store;
    this.invalidations = invalidations;
    wholeHash = KeyHash.of(role.fullName());
    sampler = new ReuseSampler(() -> store.expiry().liveMs().orElse(Long.MAX_VALUE), store::size);
  }

  /** The persisters take their access only when they are built, and have no setter. */
  public void install() {
    if (role instanceof EntityRole entity) {
      entity
          .hierarchy()
          .forEach(
              member -> replace(AbstractEntityPersister.class, member, EntityDataAccess.class));
    } else if (role instanceof CollectionRole members) {
      replace(AbstractCollectionPersister.class, members.collection(), CollectionDataAccess.class);
    }
  }

  public ReuseSampler sampler() {
    return sampler;
  }

  /** Call this before the entry is evicted. A null key stands for all. */
  void invalidating(Object key) {
    invalidations.note(key == null ? wholeHash : hashOf(key));
  }

  void foundNoRow(Object key) {
    long[] miss = lastMiss();
    if (miss[0] == hashOf(key)) {
      sampler.foundNoRow(miss[0]);
      miss[0] = 0;
    }
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    return switch (method.getName()) {
      case "get" -> get((SharedSessionContractImplementor) arguments[0], arguments[1]);
      // Every lookup calls these two, for which reflection would cost more than the work.
      case "getRegion" -> access.getRegion();
      case "generateCacheKey" -> generateKey(arguments);
      case "putFromLoad" -> putFromLoad(method, arguments);
      case "afterInsert", "afterUpdate" -> put(method, arguments);
      default -> forward(method, arguments);
    };
  }

  @Override
  public void close() {
    replacements.forEach(Replacement::undo);
    replacements.clear();
    sampler.close();
  }

  private Object get(SharedSessionContractImplementor session, Object key) {
    Object value = access.get(session, key);
    try {
      if (sampler.isWatching()) {
        long hash = hashOf(key);
        LookupResult result = value == null ? whyMissed(key, hash) : LookupResult.HIT;
        sampler.recordLookup(hash, result);
        if (value == null) {
          sampler.missTimer().missed(hash);
        }
        lastMiss()[0] = result == LookupResult.ABSENT ? hash : 0;
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
    return value;
  }

  private boolean putFromLoad(Method method, Object[] arguments) throws Throwable {
    if (StoredValues.takes(role, arguments[1], arguments[2])) {
      return false;
    }
    try {
      sampler.missTimer().loaded(hashOf(arguments[1]));
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
    return !wasReadBeforeInvalidation(arguments) && put(method, arguments);
  }

  private Object generateKey(Object[] arguments) {
    var factory = (SessionFactoryImplementor) arguments[2];
    String tenant = (String) arguments[3];
    return access instanceof EntityDataAccess entities
        ? entities.generateCacheKey(arguments[0], (EntityPersister) arguments[1], factory, tenant)
        : ((CollectionDataAccess) access)
            .generateCacheKey(arguments[0], (CollectionPersister) arguments[1], factory, tenant);
  }

  private static long[] lastMiss() {
    long[] miss = LAST_MISS.get();
    if (miss == null) {
      miss = new long[1];
      LAST_MISS.set(miss);
    }
    return miss;
  }

  private LookupResult whyMissed(Object key, long hash) {
    boolean locked = store.isLocal() && store.peek(key) instanceof SoftLock;
    return invalidations.explainsMiss(hash) || locked
        ? LookupResult.INVALIDATED
        : LookupResult.ABSENT;
  }

  /**
   * Checks after the put. An invalidation is recorded before it evicts, so one of the two always
   * sees the other.
   */
  private boolean put(Method method, Object[] arguments) throws Throwable {
    boolean stored = (Boolean) forward(method, arguments);
    if (stored && wasReadBeforeInvalidation(arguments)) {
      access.evict(arguments[1]);
      return false;
    }
    return stored;
  }

  /** The arguments of every put start with the session and the key. */
  private boolean wasReadBeforeInvalidation(Object[] arguments) {
    try {
      var session = (SharedSessionContractImplementor) arguments[0];
      long begun = session.getCacheTransactionSynchronization().getCachingTimestamp();
      return invalidations.anySince(begun, hashOf(arguments[1]))
          || invalidations.anySince(begun, wholeHash);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
      return false;
    }
  }

  private long hashOf(Object key) {
    return KeyHash.of(role.idIn(key)) ^ wholeHash;
  }

  private Object forward(Method method, Object[] arguments) throws Throwable {
    try {
      return method.invoke(access, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }

  private void replace(Class<?> declaring, Object persister, Class<?> kind) {
    Field field = Internals.field(declaring, "cacheAccessStrategy");
    Object original = Internals.read(persister, field);
    if (original != null) {
      Object proxy = Proxy.newProxyInstance(kind.getClassLoader(), new Class<?>[] {kind}, this);
      Internals.write(persister, field, proxy);
      replacements.add(new Replacement(persister, field, original, proxy));
    }
  }

  private record Replacement(Object persister, Field field, Object original, Object proxy) {
    /** Whatever has wrapped the proxy since is not this interceptor's to remove. */
    @SuppressWarnings("ReferenceEquality")
    void undo() {
      if (Internals.read(persister, field) == proxy) {
        Internals.write(persister, field, original);
      }
    }
  }
}
