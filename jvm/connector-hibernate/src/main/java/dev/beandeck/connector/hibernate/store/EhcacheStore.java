package dev.beandeck.connector.hibernate.store;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheType;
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
import org.hibernate.cache.spi.Region;

/**
 * A region in Ehcache 3. Its expiry cannot be changed: Ehcache copies the policy into final fields
 * of each tier, and every entry keeps the deadline that it was given.
 */
final class EhcacheStore extends Store {
  private final CacheRuntimeConfiguration<?, ?> configuration;
  private final Optional<EhcacheHeap> heap;
  private final RegionExpiry expiry;

  private EhcacheStore(Region region, Cache<?, ?> cache) {
    super(region, "Ehcache");
    configuration = cache.getRuntimeConfiguration();
    heap = EhcacheHeap.of(cache);
    expiry = EhcacheExpiry.of(configuration.getExpiryPolicy());
  }

  static Store around(Region region, javax.cache.Cache<Object, Object> standard) {
    return new EhcacheStore(region, standard.unwrap(Cache.class));
  }

  @Override
  public boolean isListable() {
    return heap.isPresent();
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
  public Optional<CacheType> type() {
    // A cache that was given no limit has the largest possible one.
    return entryLimit().map(limit -> limit < Integer.MAX_VALUE ? CacheType.CACHE : CacheType.FULL);
  }

  @Override
  public int size() {
    return entryLimit().filter(limit -> limit < Integer.MAX_VALUE).map(Long::intValue).orElse(0);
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
  public RegionExpiry expiry() {
    return expiry;
  }

  @Override
  public Optional<Long> ageMs(Object key) {
    return heap.flatMap(entries -> entries.ageMs(key));
  }

  @Override
  public List<String> liveOptions() {
    return heap.isPresent() && size() > 0 ? List.of("size") : List.of();
  }

  @Override
  public synchronized void apply(
      Optional<Integer> size, Optional<CacheChange.Expiry> unchangeable) {
    size.ifPresent(this::resize);
  }

  private void resize(int entries) {
    if (entries == 0) {
      throw new Refusal("Ehcache needs a size of at least 1.");
    }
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
