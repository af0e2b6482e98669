package dev.beandeck.bench.caches;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.cache.caffeine.CaffeineCache;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * What {@code @Cacheable} does for a hit: ask the manager for the cache, and the cache for the key.
 */
@State(Scope.Benchmark)
public class CachedLookup {

  private static final int KEYS = 1_000;
  private static final int DRAWS = 1 << 14;

  @Param({"false", "true"})
  public boolean watched;

  @Param({"Long", "String"})
  public String keyType;

  private final CaffeineCacheManager manager = new CaffeineCacheManager("prices");
  private final Object[] keys = new Object[DRAWS];
  private ConfigurableApplicationContext context;
  private int lookups;

  @Setup
  public void start() {
    // Waking another thread for Caffeine's housekeeping would vary more than the cost that is
    // measured.
    manager.setCaffeine(
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(2 * KEYS)
            .expireAfterWrite(Duration.ofHours(1)));
    context = CachingApplication.start(manager, watched);
    if (watched == manager.getCache("prices").getClass().equals(CaffeineCache.class)) {
      throw new IllegalStateException("The cache is not as the benchmark asked for.");
    }
    var random = new SplittableRandom(20);
    for (int draw = 0; draw < DRAWS; draw++) {
      long id = random.nextLong(KEYS);
      keys[draw] = keyType.equals("Long") ? (Object) id : "product-catalogue-" + id;
      manager.getCache("prices").put(keys[draw], id);
    }
  }

  @TearDown
  public void stop() {
    context.close();
  }

  @Benchmark
  public Object hit() {
    return manager.getCache("prices").get(keys[lookups++ & (DRAWS - 1)]);
  }
}
