package dev.beandeck.connector.caches.store;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.Internals;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.ehcache.Cache;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.core.spi.store.AbstractValueHolder;
import org.ehcache.core.spi.store.Store.ValueHolder;
import org.ehcache.core.spi.time.TimeSource;
import org.ehcache.expiry.ExpiryPolicy;

/**
 * The map behind a cache that Ehcache keeps only on the heap. Every read in Ehcache's API counts as
 * a hit and renews the entry, and reading this map does neither.
 */
public final class EhcacheHeap {
  private static final String STORE_CLASS = "org.ehcache.impl.internal.store.heap.OnHeapStore";

  private final Object store;
  private final TimeSource clock;
  private final Field capacity;
  private final Method enforceCapacity;
  private final Field expiry;

  /** It is read at each use, because clearing the cache replaces the map. */
  private final Field map;

  private final Method get;
  private final Method keySet;
  private final Method mappingCount;

  private EhcacheHeap(Object store) {
    this.store = store;
    clock = (TimeSource) Internals.read(store, "timeSource");
    capacity = Internals.field(store.getClass(), "capacity");
    enforceCapacity = Internals.method(store.getClass(), "enforceCapacity");
    expiry = Internals.field(store.getClass(), "expiry");
    map = Internals.field(store.getClass(), "map");
    get = Internals.method(map.getType(), "get", Object.class);
    keySet = Internals.method(map.getType(), "keySet");
    mappingCount = Internals.method(map.getType(), "mappingCount");
  }

  /** Empty for a cache with other tiers or a loader, and where Ehcache's internals have changed. */
  static Optional<EhcacheHeap> of(Cache<?, ?> cache) {
    try {
      return Optional.of(storeOf(cache))
          .filter(store -> store.getClass().getName().equals(STORE_CLASS))
          .map(EhcacheHeap::new);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
      return Optional.empty();
    }
  }

  /** Ehcache 3.12 wraps the store of a cache that copies its values, and 3.10 does not. */
  public static Object storeOf(Cache<?, ?> cache) {
    Object store = Internals.read(cache, "store");
    return store.getClass().getSimpleName().equals("CopierStore")
        ? Internals.read(store, "delegate")
        : store;
  }

  /** Includes the entries that have expired and that Ehcache has not yet dropped. */
  long count() {
    return (Long) callMap(mappingCount);
  }

  Stream<Object> keys() {
    return StreamSupport.stream(((Iterable<?>) callMap(keySet)).spliterator(), false)
        .map(Object.class::cast);
  }

  Optional<Object> value(Object key) {
    return unexpired(key).map(ValueHolder::get);
  }

  Optional<Long> ageMs(Object key) {
    return unexpired(key).map(entry -> clock.getTimeMillis() - entry.creationTime());
  }

  /** The limit in force, in the unit of the heap's resource pool. */
  long capacity() {
    return (Long) Internals.read(store, capacity);
  }

  /**
   * Completes a change of the resource pool. Ehcache ignores a change back to the size that the
   * cache started with, and shrinks only by a few entries at each write.
   */
  void limitTo(long entries) {
    Internals.write(store, capacity, entries);
    for (long attempts = count() - entries; attempts > 0 && count() > entries; attempts--) {
      Internals.call(store, enforceCapacity);
    }
  }

  /** The policy in force. The cache's configuration keeps the one that it started with. */
  ExpiryPolicy<?, ?> expiryPolicy() {
    return (ExpiryPolicy<?, ?>) Internals.read(store, expiry);
  }

  /**
   * Ehcache has no method for this. The store gets one of Ehcache's own policies, so nothing of the
   * connector stays behind, and each entry gets the deadline that the policy would have given it.
   */
  void expireAfter(Optional<Long> millis) {
    ExpiryPolicy<Object, Object> policy =
        millis
            .map(Duration::ofMillis)
            .map(ExpiryPolicyBuilder::timeToLiveExpiration)
            .orElse(ExpiryPolicy.NO_EXPIRY);
    Optional<Long> before = EhcacheExpiry.of(expiryPolicy()).liveMs();
    Field strategy = Internals.field(store.getClass(), "strategy");
    Method strategyFor =
        Internals.method(
            strategy.getType(), "strategy", store.getClass(), ExpiryPolicy.class, TimeSource.class);
    Field deadline = Internals.field(AbstractValueHolder.class, "expirationTime");
    // The strategy for no expiry ignores deadlines, and would bring expired entries back.
    Object next =
        Internals.call(
            null,
            strategyFor,
            store,
            millis.isPresent()
                ? policy
                : ExpiryPolicyBuilder.timeToLiveExpiration(ExpiryPolicy.INFINITE),
            clock);
    Internals.write(store, expiry, policy);
    Internals.write(store, strategy, next);
    long now = clock.getTimeMillis();
    keys()
        .forEach(
            key -> {
              if (callMap(get, key) instanceof AbstractValueHolder<?> entry
                  && !entry.isExpired(now)) {
                // The deadline tells when it was last written. Without one, only its creation is
                // known.
                long written =
                    before.isPresent() && entry.expirationTime() != ValueHolder.NO_EXPIRE
                        ? entry.expirationTime() - before.get()
                        : entry.creationTime();
                Internals.write(
                    entry,
                    deadline,
                    millis.map(age -> written + age).orElse(ValueHolder.NO_EXPIRE));
              }
            });
  }

  private Optional<ValueHolder<?>> unexpired(Object key) {
    var entry = (ValueHolder<?>) callMap(get, key);
    return entry == null || entry.isExpired(clock.getTimeMillis())
        ? Optional.empty()
        : Optional.of(entry);
  }

  private Object callMap(Method method, Object... arguments) {
    return Internals.call(Internals.read(store, map), method, arguments);
  }
}
