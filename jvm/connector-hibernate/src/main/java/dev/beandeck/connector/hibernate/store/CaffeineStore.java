package dev.beandeck.connector.hibernate.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.jcache.Expirable;
import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheType;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hibernate.cache.spi.Region;

/** A region in Caffeine, which can change a limit or an expiry that the cache was built with. */
final class CaffeineStore extends Store {
  /** An expiry cannot be taken away, so one of more than this stands for none. */
  private static final Duration MAX_EXPIRY = Duration.ofDays(3_650);

  private static final Duration NEVER = MAX_EXPIRY.multipliedBy(10);

  private final Cache<Object, Expirable<Object>> cache;

  /** The part of the expiry that cannot change while the cache runs. */
  private final RegionExpiry fixedExpiry;

  @SuppressWarnings("unchecked")
  private CaffeineStore(Region region, javax.cache.Cache<Object, Object> standard) {
    super(region, "Caffeine");
    cache = standard.unwrap(Cache.class);
    CaffeineConfiguration<?, ?> settings = standard.getConfiguration(CaffeineConfiguration.class);
    fixedExpiry =
        settings.getExpiryFactory().isPresent() ? RegionExpiry.UNKNOWN : JCacheExpiry.of(standard);
  }

  static Store around(Region region, javax.cache.Cache<Object, Object> standard) {
    return new CaffeineStore(region, standard);
  }

  @Override
  public boolean isListable() {
    return true;
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public boolean beatsLru() {
    return true;
  }

  @Override
  public Stream<Object> keys() {
    return cache.asMap().keySet().stream();
  }

  @Override
  public Object peek(Object key) {
    Expirable<Object> entry = cache.policy().getIfPresentQuietly(key);
    return entry == null ? null : entry.get();
  }

  /** Includes expired entries, since dropping them here would count as evictions. */
  @Override
  public int count() {
    return (int) cache.estimatedSize();
  }

  @Override
  public Optional<CacheType> type() {
    return cache.policy().eviction().isEmpty()
        ? Optional.of(CacheType.FULL)
        : limit().map(counted -> CacheType.CACHE);
  }

  @Override
  public int size() {
    return limit().map(limit -> (int) Math.min(limit.getMaximum(), Integer.MAX_VALUE)).orElse(0);
  }

  @Override
  public RegionExpiry expiry() {
    Policy<Object, Expirable<Object>> policy = cache.policy();
    return fixedExpiry.and(
        new RegionExpiry(
            true, millisOf(policy.expireAfterWrite()), millisOf(policy.expireAfterAccess())));
  }

  @Override
  public Optional<Long> ageMs(Object key) {
    return cache
        .policy()
        .expireAfterWrite()
        .flatMap(expiry -> expiry.ageOf(key))
        .map(Duration::toMillis);
  }

  @Override
  public List<String> liveOptions() {
    return Stream.concat(
            limit().map(limit -> "size").stream(),
            cache
                .policy()
                .expireAfterWrite()
                .filter(expiry -> fixedExpiry.equals(RegionExpiry.NONE))
                .map(expiry -> "expiryMs")
                .stream())
        .toList();
  }

  @Override
  public void apply(Optional<Integer> size, Optional<CacheChange.Expiry> expiry) {
    size.ifPresent(wanted -> limit().orElseThrow().setMaximum(wanted));
    expiry
        .map(wanted -> wanted.afterMs().map(Duration::ofMillis).orElse(NEVER))
        .ifPresent(age -> cache.policy().expireAfterWrite().orElseThrow().setExpiresAfter(age));
    // Caffeine would otherwise drop the excess only when it is next used.
    cache.cleanUp();
  }

  private static Optional<Long> millisOf(Optional<? extends Policy.FixedExpiration<?, ?>> policy) {
    return policy
        .map(Policy.FixedExpiration::getExpiresAfter)
        .filter(age -> age.compareTo(MAX_EXPIRY) <= 0)
        .map(Duration::toMillis);
  }

  /** A limit on the number of entries, and not on their weight. */
  private Optional<Policy.Eviction<Object, Expirable<Object>>> limit() {
    return cache.policy().eviction().filter(limit -> !limit.isWeighted());
  }
}
