package dev.beandeck.connector.caches.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.jcache.Expirable;
import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;

/** Reaches the Caffeine cache behind Caffeine's JCache adapter, which is a jar of its own. */
final class CaffeineJCache {

  private CaffeineJCache() {}

  @SuppressWarnings("unchecked")
  static Store storeOf(javax.cache.Cache<Object, Object> standard) {
    CaffeineConfiguration<?, ?> settings = standard.getConfiguration(CaffeineConfiguration.class);
    return new CaffeineStore(
        standard.unwrap(Cache.class),
        settings.getExpiryFactory().isPresent() ? StoreExpiry.UNKNOWN : JCacheExpiry.of(standard),
        held -> ((Expirable<?>) held).get());
  }
}
