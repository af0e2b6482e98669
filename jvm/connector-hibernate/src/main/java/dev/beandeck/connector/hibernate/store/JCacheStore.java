package dev.beandeck.connector.hibernate.store;

import dev.beandeck.connector.ConnectorErrors;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import javax.cache.Cache;
import org.hibernate.cache.jcache.internal.JCacheAccessImpl;
import org.hibernate.cache.spi.Region;
import org.hibernate.cache.spi.support.StorageAccess;

/**
 * A region of any JCache provider. The standard has no size, count or setter. It can list entries,
 * but that counts as using them, so it is done only when an admin asks.
 */
final class JCacheStore extends Store {
  private final Cache<Object, Object> cache;
  private final RegionExpiry expiry;

  private JCacheStore(Region region, Cache<Object, Object> cache) {
    super(region, providerOf(cache));
    this.cache = cache;
    RegionExpiry standard = JCacheExpiry.of(cache);
    // Where the standard's policy sets none, the provider's own configuration may still set one.
    expiry = standard.equals(RegionExpiry.NONE) ? RegionExpiry.UNKNOWN : standard;
  }

  static Store of(Region region, StorageAccess storage) {
    Cache<Object, Object> cache = ((JCacheAccessImpl) storage).getUnderlyingCache();
    String implementation = cache.getClass().getName();
    try {
      if (implementation.startsWith("com.github.benmanes.caffeine.")) {
        return CaffeineStore.around(region, cache);
      }
      return implementation.startsWith("org.ehcache.")
          ? EhcacheStore.around(region, cache)
          : new JCacheStore(region, cache);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
      return new Store(region, providerOf(cache));
    }
  }

  @Override
  public boolean isListable() {
    return true;
  }

  @Override
  public Stream<Object> keys() {
    // The standard lets an iterator give null for an entry that has just gone.
    return StreamSupport.stream(cache.spliterator(), false)
        .filter(Objects::nonNull)
        .map(Cache.Entry::getKey);
  }

  @Override
  public Object peek(Object key) {
    return cache.get(key);
  }

  @Override
  public RegionExpiry expiry() {
    return expiry;
  }

  private static String providerOf(Cache<?, ?> cache) {
    String provider = cache.getCacheManager().getCachingProvider().getClass().getSimpleName();
    return provider.replaceFirst("CachingProvider$", "");
  }
}
