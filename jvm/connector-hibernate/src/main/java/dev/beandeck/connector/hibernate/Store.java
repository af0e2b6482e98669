package dev.beandeck.connector.hibernate;

import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheType;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hibernate.cache.spi.ExtendedStatisticsSupport;
import org.hibernate.cache.spi.Region;
import org.hibernate.cache.spi.support.DirectAccessRegionTemplate;
import org.hibernate.cache.spi.support.DomainDataRegionTemplate;
import org.hibernate.cache.spi.support.StorageAccess;

/**
 * What the cache provider lets others see and change of a region. This much is true of any, and the
 * subclasses know more.
 */
class Store {
  private final Region region;

  Store(Region region) {
    this.region = region;
  }

  /** Goes by names, so that the classes of JCache and Caffeine are loaded only where they exist. */
  static Store of(Region region) {
    StorageAccess storage =
        region instanceof DomainDataRegionTemplate data
            ? data.getCacheStorageAccess()
            : region instanceof DirectAccessRegionTemplate direct
                ? direct.getStorageAccess()
                : null;
    return storage != null && storage.getClass().getSimpleName().equals("JCacheAccessImpl")
        ? JCacheStore.of(region, storage)
        : new Store(region);
  }

  /** The provider's. */
  String name() {
    return region.getRegionFactory().getClass().getSimpleName().replaceFirst("RegionFactory$", "");
  }

  /** As the provider's configuration has it. */
  String regionName() {
    return region.getRegionFactory().qualify(region.getName());
  }

  /** Whether {@link #keys} and {@link #peek} see the entries. */
  boolean isListable() {
    return false;
  }

  /** Whether they are also cheap, and leave the order of eviction alone. */
  boolean isLocal() {
    return false;
  }

  /** Whether it also weighs how often a key is used, and so does better than the sizing curve. */
  boolean beatsLru() {
    return false;
  }

  Stream<Object> keys() {
    return Stream.empty();
  }

  /** Null if there is no entry. */
  Object peek(Object key) {
    return null;
  }

  /** 0 where the provider does not tell. */
  int count() {
    return region instanceof ExtendedStatisticsSupport counted
        ? (int) Math.max(0, counted.getElementCountInMemory())
        : 0;
  }

  /** Empty where the provider does not tell how it limits the region. */
  Optional<CacheType> type() {
    return Optional.empty();
  }

  /** 0 without a known limit. */
  int size() {
    return 0;
  }

  Optional<Long> expiryMs() {
    return Optional.empty();
  }

  Optional<Long> ageMs(Object key) {
    return Optional.empty();
  }

  /** The options of {@code configure} that it can change while it runs. */
  List<String> liveOptions() {
    return List.of();
  }

  /** Is given only what {@link #liveOptions} names. */
  void apply(Optional<Integer> size, Optional<CacheChange.Expiry> expiry) {}
}
