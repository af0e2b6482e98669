package dev.beandeck.connector.caches.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.Policy;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A cache in Caffeine, which can change a limit or an expiry that the cache was built with. */
public final class CaffeineStore extends Store {

  private final Cache<Object, Object> cache;
  private final Policy<Object, Object> policy;
  private final Optional<CaffeineExpiration> afterWrite;
  private final Optional<CaffeineExpiration> afterAccess;

  /** The part of the expiry that cannot change while the cache runs. */
  private final StoreExpiry fixedExpiry;

  /** Takes a value out of what the cache holds for it. */
  private final UnaryOperator<Object> unwrap;

  CaffeineStore(
      Cache<Object, Object> cache, StoreExpiry fixedExpiry, UnaryOperator<Object> unwrap) {
    super("Caffeine", cache);
    this.cache = cache;
    this.fixedExpiry = fixedExpiry;
    this.unwrap = unwrap;
    policy = cache.policy();
    afterWrite = expirationOf(policy.expireAfterWrite());
    afterAccess = expirationOf(policy.expireAfterAccess());
  }

  /** The parameter has no type of Caffeine's, so that the caller loads without Caffeine. */
  @SuppressWarnings("unchecked")
  public static Store of(Object nativeCache) {
    var cache = (Cache<Object, Object>) nativeCache;
    boolean variable = cache.policy().expireVariably().isPresent();
    return new CaffeineStore(
        cache, variable ? StoreExpiry.UNKNOWN : StoreExpiry.NONE, value -> value);
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public boolean loadsItself() {
    return cache instanceof LoadingCache;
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
    Object held = policy.getIfPresentQuietly(key);
    return held == null ? null : unwrap.apply(held);
  }

  @Override
  public Optional<Long> ageMs(Object key) {
    return afterWrite.flatMap(expiration -> expiration.ageMs(key));
  }

  /** Includes expired entries, since dropping them here would count as evictions. */
  @Override
  public int count() {
    return (int) cache.estimatedSize();
  }

  @Override
  public Optional<Integer> limit() {
    return policy.eviction().isEmpty()
        ? Optional.of(0)
        : policy
            .eviction()
            .filter(eviction -> !eviction.isWeighted())
            // A maximum of 0 turns the cache off, and must not read as no limit.
            .filter(eviction -> eviction.getMaximum() > 0)
            .map(eviction -> (int) Math.min(eviction.getMaximum(), Integer.MAX_VALUE));
  }

  @Override
  public List<Tier> tiers() {
    return policy.eviction().stream()
        .map(
            eviction ->
                new Tier(
                    "heap",
                    eviction.getMaximum(),
                    eviction.isWeighted() ? "units of weight" : "entries"))
        .toList();
  }

  @Override
  public StoreExpiry expiry() {
    return fixedExpiry.and(
        new StoreExpiry(
            true,
            afterWrite.flatMap(CaffeineExpiration::millis),
            afterAccess.flatMap(CaffeineExpiration::millis)));
  }

  @Override
  protected Optional<String> whySizeIsFixed() {
    if (policy.eviction().isEmpty()) {
      return Optional.of(
          "Caffeine can change a size only in a cache that started with a maximumSize.");
    }
    return policy.eviction().get().isWeighted()
        ? Optional.of("The cache is limited by weight, and not by a number of entries.")
        : Optional.empty();
  }

  @Override
  protected Optional<String> whyExpiryIsFixed() {
    return afterWrite.isPresent() && fixedExpiry.equals(StoreExpiry.NONE)
        ? Optional.empty()
        : Optional.of(
            "Caffeine can change an expiry only in a cache that started with expireAfterWrite.");
  }

  @Override
  protected void resize(int entries) {
    policy.eviction().orElseThrow().setMaximum(entries);
    // Caffeine would otherwise drop the excess only when it is next used.
    cache.cleanUp();
  }

  @Override
  protected void expireAfter(Optional<Long> millis) {
    afterWrite.orElseThrow().set(millis);
    cache.cleanUp();
  }

  private static Optional<CaffeineExpiration> expirationOf(Optional<?> policy) {
    return policy.map(CaffeineExpiration::new);
  }
}
