package dev.beandeck.connector.hibernate;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.expiry.ExpiryPolicy;
import org.hibernate.cache.jcache.internal.JCacheAccessImpl;
import org.hibernate.cache.spi.Region;
import org.hibernate.cache.spi.support.StorageAccess;

/**
 * A region of any JCache provider. The standard can list entries, and has no size and no setter.
 */
class JCacheStore extends Store {
  /** Counting walks the entries, which a poll cannot afford each time. */
  private static final Duration COUNT_KEPT_FOR = Duration.ofSeconds(30);

  private final Cache<Object, Object> cache;
  private final Optional<Long> expiryMs;
  private long countedAtNanos = System.nanoTime() - COUNT_KEPT_FOR.toNanos();
  private int count;

  JCacheStore(Region region, Cache<Object, Object> cache) {
    super(region);
    this.cache = cache;
    this.expiryMs = expiryOf(cache);
  }

  static Store of(Region region, StorageAccess storage) {
    Cache<Object, Object> cache = ((JCacheAccessImpl) storage).getUnderlyingCache();
    return cache.getClass().getName().startsWith("com.github.benmanes.caffeine.")
        ? CaffeineStore.around(region, cache)
        : new JCacheStore(region, cache);
  }

  @Override
  String name() {
    String provider = cache.getCacheManager().getCachingProvider().getClass().getSimpleName();
    return provider.replaceFirst("CachingProvider$", "");
  }

  @Override
  boolean isListable() {
    return true;
  }

  @Override
  Stream<Object> keys() {
    // The standard lets an iterator give null for an entry that has just gone.
    return StreamSupport.stream(cache.spliterator(), false)
        .filter(Objects::nonNull)
        .map(Cache.Entry::getKey);
  }

  @Override
  Object peek(Object key) {
    return cache.get(key);
  }

  @Override
  synchronized int count() {
    if (System.nanoTime() - countedAtNanos >= COUNT_KEPT_FOR.toNanos()) {
      count = (int) keys().count();
      countedAtNanos = System.nanoTime();
    }
    return count;
  }

  @Override
  Optional<Long> expiryMs() {
    return expiryMs;
  }

  /** Empty also where the provider keeps the expiry in a configuration of its own. */
  @SuppressWarnings("unchecked")
  private static Optional<Long> expiryOf(Cache<Object, Object> cache) {
    try {
      CompleteConfiguration<Object, Object> settings =
          cache.getConfiguration(CompleteConfiguration.class);
      ExpiryPolicy policy = settings.getExpiryPolicyFactory().create();
      return Optional.ofNullable(policy.getExpiryForCreation())
          .filter(age -> !age.isEternal())
          .map(age -> age.getAdjustedTime(0));
    } catch (IllegalArgumentException | UnsupportedOperationException untold) {
      return Optional.empty();
    }
  }
}
