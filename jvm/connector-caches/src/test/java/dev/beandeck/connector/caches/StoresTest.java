package dev.beandeck.connector.caches;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import java.net.URI;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentSkipListMap;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCache;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.cache.support.SimpleCacheManager;

/** Runs the contract on each store that needs no server. */
class StoresTest {

  private static final Duration HOUR = Duration.ofHours(1);

  static CaffeineCacheManager caffeine() {
    var manager = new CaffeineCacheManager();
    manager.setCaffeine(
        Caffeine.newBuilder().executor(Runnable::run).maximumSize(100).expireAfterWrite(HOUR));
    return manager;
  }

  static javax.cache.CacheManager ehcache() {
    var manager =
        new EhcacheCachingProvider()
            .getCacheManager(
                URI.create("file:/etc/shop/ehcache.xml"),
                ConfigurationBuilder.newConfigurationBuilder().build());
    manager.createCache(
        "prices",
        Eh107Configuration.fromEhcacheCacheConfiguration(
            CacheConfigurationBuilder.newCacheConfigurationBuilder(
                    Object.class, Object.class, ResourcePoolsBuilder.heap(100))
                .withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(HOUR))));
    return manager;
  }

  static CacheManager holding(Cache... caches) {
    var manager = new SimpleCacheManager();
    manager.setCaches(List.of(caches));
    manager.initializeCaches();
    return manager;
  }

  @Nested
  class InCaffeine extends StoreContract {
    InCaffeine() {
      super(TUNABLE, "Caffeine 100 3600000 []");
    }

    @Override
    CacheManager newManager() {
      return caffeine();
    }
  }

  @Nested
  class InAsynchronousCaffeine extends StoreContract {
    InAsynchronousCaffeine() {
      super(TUNABLE, "Caffeine 100 3600000 []");
    }

    @Override
    CacheManager newManager() {
      CaffeineCacheManager manager = caffeine();
      manager.setAsyncCacheMode(true);
      return manager;
    }

    @Test
    void countsFutures() {
      String first = shop.prices.later(1).join();
      await().until(() -> cache.inspect("1").cached());
      assertEquals(first, shop.prices.later(1).join());
      assertEquals(shop.prices.laterOnce(2).join(), shop.prices.laterOnce(2).join());
      await().untilAsserted(() -> assertCounts(2, 2));
      assertEquals(2, shop.prices.calls());
    }
  }

  @Nested
  class InCaffeineThroughJCache extends StoreContract {
    InCaffeineThroughJCache() {
      super(TUNABLE, "Caffeine 100 3600000 []");
    }

    @Override
    CacheManager newManager() {
      var manager = new CaffeineCachingProvider().getCacheManager();
      var settings = new CaffeineConfiguration<>();
      settings.setMaximumSize(OptionalLong.of(100));
      settings.setExpireAfterWrite(OptionalLong.of(HOUR.toNanos()));
      settings.setExecutorFactory(() -> Runnable::run);
      manager.createCache("prices", settings);
      return new JCacheCacheManager(manager);
    }
  }

  @Nested
  class InEhcache extends StoreContract {
    InEhcache() {
      super(TUNABLE, "Ehcache 100 3600000 []");
    }

    @Override
    CacheManager newManager() {
      return new JCacheCacheManager(ehcache());
    }
  }

  @Nested
  class BehindATransactionAwareDecorator extends StoreContract {
    BehindATransactionAwareDecorator() {
      super(TUNABLE, "Ehcache 100 3600000 []");
    }

    @Override
    CacheManager newManager() {
      var manager = new JCacheCacheManager(ehcache());
      manager.setTransactionAware(true);
      return manager;
    }
  }

  @Nested
  class InAMap extends StoreContract {
    InAMap() {
      super(LISTED, "ConcurrentMap 0 null []");
    }

    @Override
    CacheManager newManager() {
      return new ConcurrentMapCacheManager();
    }
  }

  @Nested
  class InAnUnknownLibrary extends StoreContract {
    InAnUnknownLibrary() {
      super(ANY_STORE, "Grid 0 null [size, expiry]");
    }

    @Override
    CacheManager newManager() {
      return holding(new GridCache());
    }
  }

  static class GridCache extends ConcurrentMapCache {
    GridCache() {
      super(
          "prices",
          new ConcurrentSkipListMap<>(Comparator.comparing(key -> key.getClass() + " " + key)),
          true);
    }
  }
}
