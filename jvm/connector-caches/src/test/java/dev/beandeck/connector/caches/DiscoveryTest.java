package dev.beandeck.connector.caches;

import static dev.beandeck.connector.caches.Shop.json;
import static dev.beandeck.connector.caches.StoresTest.caffeine;
import static dev.beandeck.connector.caches.StoresTest.holding;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.caches.spring.SpringCacheIntegration;
import dev.beandeck.connector.unit.CacheMXBean;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheWriter;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.caffeine.CaffeineCache;
import org.springframework.cache.concurrent.ConcurrentMapCache;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.cache.support.CompositeCacheManager;
import org.springframework.cache.transaction.TransactionAwareCacheManagerProxy;
import tools.jackson.databind.JsonNode;

/** The untidy ways in which applications hold their caches. */
class DiscoveryTest {

  private static final String EHCACHE = "org.ehcache.jsr107.EhcacheCachingProvider";
  private static final String CAFFEINE =
      "com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider";

  private Shop shop;

  @AfterEach
  void close() {
    shop.close();
    Caching.getCachingProviders().forEach(provider -> provider.close());
  }

  @Test
  void aCacheThatIsCreatedLaterIsCountedFromItsFirstLookup() {
    shop = new Shop(caffeine());
    assertEquals(Set.of(), shop.rows().keySet());
    shop.missesAmong(1, 1, 1);
    assertEquals("2 1", countsOf(shop.row()));
  }

  @Test
  void managersBehindOthersAreFoundThoughTheyAreNoBeans() {
    var composite = new CompositeCacheManager(new ConcurrentMapCacheManager("rates"), caffeine());
    shop = new Shop(new TransactionAwareCacheManagerProxy(composite));
    shop.scan();
    shop.missesAmong(1, 1);
    assertEquals(Set.of("cacheManager.1/rates", "cacheManager.2/prices"), shop.rows().keySet());
    assertEquals("1 1", countsOf(shop.rows().get("cacheManager.2/prices")));
  }

  @Test
  void theManagerOfAConfigurerIsFound() {
    CachingConfigurer configurer =
        new CachingConfigurer() {
          @Override
          public CacheManager cacheManager() {
            return caffeine();
          }
        };
    shop = new Shop(beans -> beans.registerBean(CachingConfigurer.class, () -> configurer));
    shop.missesAmong(1);
    shop.scan();
    shop.missesAmong(1);
    assertEquals("1 0", countsOf(shop.row()));
  }

  @Test
  void aSecondCopyOfTheConnectorCountsNothingTwice() {
    shop = new Shop(caffeine());
    shop.scan();
    var second = new SpringCacheIntegration();
    second.update(shop);
    shop.missesAmong(1, 1);
    second.update(shop);
    assertEquals(Set.of("cacheManager/prices"), shop.rows().keySet());
    second.detach();
    assertEquals("1 1", countsOf(shop.row()));
  }

  @Test
  void whatCannotBeCountedIsListedWithoutCountsAndSaysWhy() {
    shop = new Shop(holding(new FinalCache()));
    shop.scan();
    shop.missesAmong(1, 1);
    assertEquals("null null", countsOf(shop.row()));
    assertEquals(1, shop.row().get("entries").asInt());
    assertTrue(
        json(shop.cache("prices").getDetails())
            .at("/unavailable/counts")
            .asString()
            .contains("final class"));
  }

  @Test
  void aLoadingCacheMissesThoughItAlwaysAnswers() {
    shop =
        new Shop(
            holding(new CaffeineCache("prices", Caffeine.newBuilder().build(key -> "loaded"))));
    shop.scan();
    Cache cache = shop.context.getBean(CacheManager.class).getCache("prices");
    List.of(1, 1, 2).forEach(cache::get);
    assertEquals("1 2", countsOf(shop.row()));
  }

  @Test
  void aWeightIsNotShownAsANumberOfEntries() {
    shop =
        new Shop(
            holding(
                new CaffeineCache(
                    "prices",
                    Caffeine.newBuilder()
                        .maximumWeight(5_000)
                        .weigher((key, value) -> 10)
                        .build())));
    CacheMXBean cache = shop.cache("prices");
    assertEquals(List.of(0, List.of("size")), List.of(cache.getSize(), cache.getUnknown()));
    assertEquals("units of weight", json(cache.getDetails()).at("/tiers/0/unit").asString());
    assertEquals(
        Outcome.refused("The cache is limited by weight, and not by a number of entries."),
        cache.configure("size=5", ""));
  }

  @Test
  void aKeyThatLacksEqualsIsNamedAlsoAsAPartOfAKey() {
    shop = new Shop(caffeine());
    shop.scan();
    shop.prices.inCurrency("tea", new int[] {1});
    assertTrue(shop.row().get("keyWithoutEquals").isNull());
    shop.prices.inCurrency("tea", new AtomicInteger());
    assertEquals(AtomicInteger.class.getName(), shop.row().get("keyWithoutEquals").asString());
  }

  @Test
  void moreCachesThanItCanWatchAreReported() {
    var manager = new ConcurrentMapCacheManager();
    shop = new Shop(manager);
    for (int tenant = 0; tenant <= 1_000; tenant++) {
      manager.getCache("tenant-" + tenant);
    }
    assertEquals(
        List.of("cacheManager has more than 1000 caches, and the rest are not listed."),
        shop.scan());
    assertEquals(1_000, shop.rows().size());
    assertEquals(1, shop.missesAmong(1, 1));
  }

  @ParameterizedTest
  @ValueSource(strings = {EHCACHE, CAFFEINE})
  void aJCacheCacheWithoutSpringIsCountedByItsStatistics(String provider) throws JMException {
    var statistics = new ObjectName("javax.cache:Cache=rates,*");
    javax.cache.Cache<Object, Object> rates =
        Caching.getCachingProvider(provider)
            .getCacheManager()
            .createCache("rates", new MutableConfiguration<>());
    shop = new Shop(new ConcurrentMapCacheManager());
    CacheMXBean cache = shop.cache("rates");
    rates.put(7, "seven");
    List.of(7, 7, 8).forEach(rates::get);
    assertEquals("2 1", countsOf(shop.rows().get("jcache/rates")));
    assertFalse(cache.getCapabilities().contains("sizing"));

    assertEquals(Outcome.applied(1), cache.invalidate("7", ""));
    assertNull(rates.get(7));
    shop.detach();
    assertEquals(Set.of(), Shop.SERVER.queryNames(statistics, null));
  }

  @Test
  void aCacheOfBothSpringAndJCacheIsListedOnce() {
    var manager = Caching.getCachingProvider(EHCACHE).getCacheManager();
    manager.createCache("prices", new MutableConfiguration<>());
    manager.createCache("default-update-timestamps-region", new MutableConfiguration<>());
    shop = new Shop(new JCacheCacheManager(manager));
    assertEquals(Set.of("cacheManager/prices"), shop.rows().keySet());
  }

  @ParameterizedTest
  @ValueSource(strings = {EHCACHE, CAFFEINE})
  void anEvictionNeverReachesACacheWriter(String provider) {
    List<Object> deleted = new ArrayList<>();
    var settings =
        new MutableConfiguration<>()
            .setStoreByValue(false)
            .setWriteThrough(true)
            .setCacheWriterFactory(() -> new Table(deleted));
    var rates =
        Caching.getCachingProvider(provider).getCacheManager().createCache("rates", settings);
    rates.put("EUR", 1);
    shop = new Shop(new ConcurrentMapCacheManager());
    assertTrue(shop.cache("rates").invalidate("EUR", "").reason().contains("writes through"));
    assertTrue(shop.cache("rates").invalidateAll("").applied());
    assertFalse(rates.containsKey("EUR"));
    assertEquals(List.of(), deleted);
  }

  private static String countsOf(JsonNode row) {
    return row.get("hits") + " " + row.get("misses");
  }

  private static final class FinalCache extends ConcurrentMapCache {
    FinalCache() {
      super("prices", new ConcurrentHashMap<>(), true);
    }
  }

  private record Table(List<Object> deleted) implements CacheWriter<Object, Object> {
    @Override
    public void write(javax.cache.Cache.Entry<?, ?> entry) {}

    @Override
    public void writeAll(Collection<javax.cache.Cache.Entry<?, ?>> entries) {}

    @Override
    public void delete(Object key) {
      deleted.add(key);
    }

    @Override
    public void deleteAll(Collection<?> keys) {
      deleted.addAll(keys);
    }
  }
}
