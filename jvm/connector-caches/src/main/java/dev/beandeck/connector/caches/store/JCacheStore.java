package dev.beandeck.connector.caches.store;

import dev.beandeck.connector.ConnectorErrors;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import javax.cache.Cache;

/**
 * A cache of any JCache provider. The standard has no size, count or setter. It can list entries,
 * but that counts as using them, so it is done only when an admin asks.
 */
public final class JCacheStore extends Store {

  private final Cache<Object, Object> cache;
  private final StoreExpiry expiry;

  private JCacheStore(Cache<Object, Object> cache) {
    super(providerOf(cache), cache);
    this.cache = cache;
    StoreExpiry standard = JCacheExpiry.of(cache);
    // Where the standard's policy sets none, the provider's own configuration may still set one.
    expiry = standard.equals(StoreExpiry.NONE) ? StoreExpiry.UNKNOWN : standard;
  }

  /** Goes by names, so that the classes of a provider are loaded only where they exist. */
  public static Store of(Cache<Object, Object> cache) {
    String implementation = cache.getClass().getName();
    try {
      if (implementation.startsWith("com.github.benmanes.caffeine.")) {
        return CaffeineJCache.storeOf(cache);
      }
      return implementation.startsWith("org.ehcache.")
          ? EhcacheStore.of(cache)
          : new JCacheStore(cache);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
      return new Store(providerOf(cache), cache);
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
  public StoreExpiry expiry() {
    return expiry;
  }

  private static String providerOf(Cache<?, ?> cache) {
    String provider = cache.getCacheManager().getCachingProvider().getClass().getSimpleName();
    return provider.replaceFirst("CachingProvider$", "");
  }
}
