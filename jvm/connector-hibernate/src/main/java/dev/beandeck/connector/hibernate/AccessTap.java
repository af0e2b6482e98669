package dev.beandeck.connector.hibernate;

import dev.beandeck.connector.Mishaps;
import dev.beandeck.connector.sizing.KeyHash;
import dev.beandeck.connector.sizing.LookUp;
import dev.beandeck.connector.sizing.ReuseSampler;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.hibernate.cache.spi.access.CachedDomainDataAccess;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.AbstractCollectionPersister;
import org.hibernate.persister.entity.AbstractEntityPersister;

/**
 * Stands between a persister and its cache, since no listener of Hibernate's is told the keys. It
 * feeds look-ups to the sampler, and keeps a row that was read before an invalidation from being
 * cached after it.
 */
final class AccessTap implements InvocationHandler, AutoCloseable {
  /**
   * The hash of this thread's latest miss. A number, so that no thread keeps a deployment alive.
   */
  private static final ThreadLocal<long[]> LAST_MISS = ThreadLocal.withInitial(() -> new long[1]);

  private final Role role;
  private final CachedDomainDataAccess access;
  private final Store store;
  private final Invalidations invalidations;
  private final long wholeHash;
  private final ReuseSampler sampler;

  AccessTap(Role role, Store store, Invalidations invalidations) {
    this.role = role;
    this.access = role.access();
    this.store = store;
    this.invalidations = invalidations;
    wholeHash = KeyHash.of(role.fullName());
    sampler = new ReuseSampler(() -> store.expiryMs().orElse(Long.MAX_VALUE));
  }

  /** The persisters take their access only when they are built, and have no setter. */
  void install() {
    if (role instanceof EntityRole entity) {
      entity
          .hierarchy()
          .forEach(
              member -> replace(AbstractEntityPersister.class, member, EntityDataAccess.class));
    } else if (role instanceof CollectionRole members) {
      replace(AbstractCollectionPersister.class, members.collection(), CollectionDataAccess.class);
    }
  }

  ReuseSampler sampler() {
    return sampler;
  }

  /** Call this before the entry is evicted. A null key stands for all. */
  void invalidating(Object key) {
    invalidations.note(key == null ? wholeHash : hashOf(key));
  }

  void foundNoRow(Object key) {
    long[] miss = LAST_MISS.get();
    if (miss[0] == hashOf(key)) {
      sampler.foundNoRow(miss[0]);
      miss[0] = 0;
    }
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    return switch (method.getName()) {
      case "get" -> get((SharedSessionContractImplementor) arguments[0], arguments[1]);
      case "putFromLoad" ->
          !StoredValues.takes(role, arguments[1], arguments[2])
              && !isOvertaken(arguments)
              && put(method, arguments);
      case "afterInsert", "afterUpdate" -> put(method, arguments);
      default -> passOn(method, arguments);
    };
  }

  @Override
  public void close() {
    sampler.close();
  }

  private Object get(SharedSessionContractImplementor session, Object key) {
    Object value = access.get(session, key);
    try {
      if (sampler.isWatching()) {
        long hash = hashOf(key);
        LookUp result = value == null ? whyMissed(key, hash) : LookUp.HIT;
        sampler.lookedUp(hash, result);
        LAST_MISS.get()[0] = result == LookUp.ABSENT ? hash : 0;
      }
    } catch (RuntimeException | LinkageError failure) {
      Mishaps.note(failure);
    }
    return value;
  }

  private LookUp whyMissed(Object key, long hash) {
    boolean locked = store.isLocal() && store.peek(key) instanceof SoftLock;
    return invalidations.explainsMiss(hash) || locked ? LookUp.INVALIDATED : LookUp.ABSENT;
  }

  /** Looks after the put, as an invalidation evicts after its note: one of them sees the other. */
  private boolean put(Method method, Object[] arguments) throws Throwable {
    boolean stored = (Boolean) passOn(method, arguments);
    if (stored && isOvertaken(arguments)) {
      access.evict(arguments[1]);
      return false;
    }
    return stored;
  }

  /** The arguments of every put start with the session and the key. */
  private boolean isOvertaken(Object[] arguments) {
    try {
      var session = (SharedSessionContractImplementor) arguments[0];
      long begun = session.getCacheTransactionSynchronization().getCachingTimestamp();
      return invalidations.anySince(begun, hashOf(arguments[1]))
          || invalidations.anySince(begun, wholeHash);
    } catch (RuntimeException | LinkageError failure) {
      Mishaps.note(failure);
      return false;
    }
  }

  private long hashOf(Object key) {
    return KeyHash.of(role.idIn(key)) ^ wholeHash;
  }

  private Object passOn(Method method, Object[] arguments) throws Throwable {
    try {
      return method.invoke(access, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }

  private void replace(Class<?> declaring, Object persister, Class<?> kind) {
    try {
      Field field = declaring.getDeclaredField("cacheAccessStrategy");
      field.setAccessible(true);
      if (field.get(persister) != null) {
        field.set(
            persister, Proxy.newProxyInstance(kind.getClassLoader(), new Class<?>[] {kind}, this));
      }
    } catch (ReflectiveOperationException unknown) {
      throw new IllegalStateException("This version of Hibernate is not supported", unknown);
    }
  }
}
