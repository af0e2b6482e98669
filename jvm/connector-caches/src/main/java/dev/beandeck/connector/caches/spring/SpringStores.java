package dev.beandeck.connector.caches.spring;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.Internals;
import dev.beandeck.connector.caches.application.Eviction;
import dev.beandeck.connector.caches.jcache.JCacheEviction;
import dev.beandeck.connector.caches.store.CaffeineStore;
import dev.beandeck.connector.caches.store.JCacheStore;
import dev.beandeck.connector.caches.store.MapStore;
import dev.beandeck.connector.caches.store.Store;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.springframework.cache.Cache;

/**
 * Finds the store behind a Spring cache, through any decorators. It goes by names, so that the
 * classes of a library are loaded only where they exist.
 */
final class SpringStores {

  record Backing(Store store, Eviction eviction) {

    /** Where the cache gets its configuration from. */
    String api() {
      return eviction instanceof JCacheEviction ? "JCache" : "Spring";
    }
  }

  private static final String REDIS = "org.springframework.data.redis.cache.RedisCache";
  private static final int MAX_DECORATORS = 8;

  private SpringStores() {}

  static Backing behind(Cache outer) {
    List<Cache> innermost = innermost(outer, MAX_DECORATORS).distinct().toList();
    if (innermost.size() == 1) {
      try {
        return of(innermost.get(0));
      } catch (RuntimeException | LinkageError unsupportedVersion) {
        ConnectorErrors.log(unsupportedVersion);
      }
    }
    boolean usesRedis = innermost.stream().anyMatch(cache -> isA(cache, REDIS));
    return new Backing(unknown(outer), new SpringEviction(outer, false, usesRedis));
  }

  @SuppressWarnings("unchecked")
  private static Backing of(Cache cache) {
    if (isA(cache, REDIS)) {
      Store redis = RedisStore.of(cache);
      return new Backing(redis, (Eviction) redis);
    }
    if (isA(cache, "org.springframework.cache.jcache.JCacheCache")) {
      var standard = (javax.cache.Cache<Object, Object>) cache.getNativeCache();
      Store store = JCacheStore.of(standard);
      return new Backing(store, new JCacheEviction(standard, store));
    }
    Store store;
    if (isA(cache, "org.springframework.cache.caffeine.CaffeineCache")) {
      store = CaffeineStore.of(cache.getNativeCache());
    } else {
      store =
          cache.getNativeCache() instanceof ConcurrentHashMap<?, ?> map
              ? new MapStore(map)
              : unknown(cache);
    }
    return new Backing(store, new SpringEviction(cache, store.isLocal(), false));
  }

  /** Named after its class, as in {@code Hazelcast} for {@code HazelcastCache}. */
  private static Store unknown(Cache cache) {
    String name = cache.getClass().getSimpleName().replaceAll("^Spring|Cache$", "");
    return new Store(name.isEmpty() ? "an unknown library" : name, cache);
  }

  /** A cache of two levels has two. */
  private static Stream<Cache> innermost(Cache cache, int depth) {
    List<Cache> inner = depth == 0 ? List.of() : Internals.heldBy(cache, Cache.class);
    return inner.isEmpty()
        ? Stream.of(cache)
        : inner.stream().flatMap(each -> innermost(each, depth - 1));
  }

  private static boolean isA(Cache cache, String className) {
    return Stream.<Class<?>>iterate(cache.getClass(), Objects::nonNull, Class::getSuperclass)
        .anyMatch(type -> type.getName().equals(className));
  }

  /** Evicts as the application would. Only some caches say truly whether they had the key. */
  private record SpringEviction(Cache cache, boolean tellsPresence, boolean usesRedis)
      implements Eviction {

    @Override
    public Optional<String> whyNotClear() {
      return usesRedis
          ? Optional.of(
              "A part of it is in Redis, which Spring would clear with the blocking command KEYS.")
          : Optional.empty();
    }

    @Override
    public Optional<Long> evict(Collection<Object> keys) {
      long present = keys.stream().filter(cache::evictIfPresent).count();
      return tellsPresence || present > 0 ? Optional.of(present) : Optional.empty();
    }

    @Override
    public Optional<Long> clear() {
      cache.invalidate();
      return Optional.empty();
    }
  }
}
