package dev.beandeck.connector.caches.store;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.ehcache.Cache;
import org.ehcache.config.CacheRuntimeConfiguration;
import org.ehcache.config.ResourcePool;
import org.ehcache.config.ResourcePools;
import org.ehcache.config.ResourceType;
import org.ehcache.config.SizedResourcePool;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.EntryUnit;

/** A cache in Ehcache 3. One that is kept only on the heap can change its size and its expiry. */
final class EhcacheStore extends Store {

  private static final String NOT_ON_HEAP_ALONE =
      "Ehcache can change only a cache that is kept on the heap alone, and has no loader.";

  private final CacheRuntimeConfiguration<?, ?> configuration;
  private final Optional<EhcacheHeap> heap;
  private final boolean hasLoaderWriter;

  private EhcacheStore(Cache<?, ?> cache) {
    super("Ehcache", cache);
    configuration = cache.getRuntimeConfiguration();
    heap = EhcacheHeap.of(cache);
    hasLoaderWriter = EhcacheHeap.storeOf(cache).getClass().getName().contains(".loaderwriter.");
  }

  static Store of(javax.cache.Cache<Object, Object> standard) {
    return new EhcacheStore(standard.unwrap(Cache.class));
  }

  @Override
  public Optional<Boolean> writesThrough() {
    return Optional.of(hasLoaderWriter);
  }

  @Override
  public boolean isLocal() {
    return heap.isPresent();
  }

  @Override
  public Stream<Object> keys() {
    return heap.map(EhcacheHeap::keys).orElseGet(Stream::empty);
  }

  @Override
  public Object peek(Object key) {
    return heap.flatMap(entries -> entries.value(key)).orElse(null);
  }

  @Override
  public int count() {
    return heap.map(entries -> (int) entries.count()).orElse(0);
  }

  @Override
  public Optional<Integer> limit() {
    // A cache that was given no limit has the largest possible one.
    return entryLimit().map(limit -> limit < Integer.MAX_VALUE ? limit.intValue() : 0);
  }

  @Override
  public List<Tier> tiers() {
    ResourcePools pools = configuration.getResourcePools();
    return pools.getResourceTypeSet().stream()
        .sorted(Comparator.comparingInt(type -> -type.getTierHeight()))
        .map(type -> tierOf(pools.getPoolForResource(type)))
        .toList();
  }

  @Override
  public StoreExpiry expiry() {
    return EhcacheExpiry.of(
        heap.isPresent() ? heap.get().expiryPolicy() : configuration.getExpiryPolicy());
  }

  @Override
  public Optional<Long> ageMs(Object key) {
    return heap.flatMap(entries -> entries.ageMs(key));
  }

  @Override
  protected Optional<String> whySizeIsFixed() {
    if (heap.isEmpty()) {
      return Optional.of(NOT_ON_HEAP_ALONE);
    }
    return size() > 0
        ? Optional.empty()
        : Optional.of(
            "Ehcache can resize only a cache that started with a limit on its number of entries.");
  }

  @Override
  protected Optional<String> whyExpiryIsFixed() {
    if (heap.isEmpty()) {
      return Optional.of(NOT_ON_HEAP_ALONE);
    }
    return expiry().isKnown() && expiry().idleMs().isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The cache has a time to idle or an expiry policy of its own, which could not be put back.");
  }

  @Override
  protected String whyUnlisted() {
    return "Ehcache counts every read of a cache with a loader, or with entries off the heap, as a use. Its entries are therefore not read.";
  }

  @Override
  protected void expireAfter(Optional<Long> millis) {
    heap.orElseThrow().expireAfter(millis);
  }

  @Override
  protected void resize(int entries) {
    configuration.updateResourcePools(ResourcePoolsBuilder.heap(entries).build());
    heap.orElseThrow().limitTo(entries);
  }

  /** Empty unless the heap is the only tier and is measured in entries. */
  private Optional<Long> entryLimit() {
    ResourcePools pools = configuration.getResourcePools();
    return Optional.ofNullable(pools.getPoolForResource(ResourceType.Core.HEAP))
        .filter(pool -> pools.getResourceTypeSet().size() == 1)
        .filter(pool -> EntryUnit.ENTRIES.equals(pool.getUnit()))
        .map(pool -> heap.map(EhcacheHeap::capacity).orElseGet(pool::getSize));
  }

  private static Tier tierOf(ResourcePool pool) {
    String name = pool.getType().toString().toLowerCase(Locale.ROOT);
    return pool instanceof SizedResourcePool sized
        ? new Tier(name, sized.getSize(), sized.getUnit().toString())
        : new Tier(name, null, null);
  }
}
