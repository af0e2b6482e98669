package dev.beandeck.connector.hibernate.store;

import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheType;
import java.util.List;
import java.util.Objects;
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
public class Store {
  /** One level of storage, such as the heap. The size and its unit are null where not known. */
  public record Tier(String name, Long size, String unit) {}

  public static final String UNKNOWN_COUNT = "The number of entries that were dropped is unknown.";

  private final Region region;
  private final String name;
  private final boolean reportsCount;

  Store(Region region, String name) {
    this.region = region;
    this.name = name;
    reportsCount =
        region instanceof ExtendedStatisticsSupport counted
            && counted.getElementCountInMemory() >= 0;
  }

  /** Goes by names, so that the classes of a provider are loaded only where they exist. */
  public static Store of(Region region) {
    StorageAccess storage =
        region instanceof DomainDataRegionTemplate data
            ? data.getCacheStorageAccess()
            : region instanceof DirectAccessRegionTemplate direct
                ? direct.getStorageAccess()
                : null;
    String factory = region.getRegionFactory().getClass().getSimpleName();
    return storage != null && storage.getClass().getSimpleName().equals("JCacheAccessImpl")
        ? JCacheStore.of(region, storage)
        : new Store(region, factory.replaceFirst("RegionFactory$", ""));
  }

  /** The provider's. */
  public String name() {
    return name;
  }

  /** As the provider's configuration has it. */
  public String regionName() {
    return region.getRegionFactory().qualify(region.getName());
  }

  /** Whether {@link #keys} and {@link #peek} see the entries. */
  public boolean isListable() {
    return false;
  }

  /** Whether they are also cheap, and leave the statistics and the order of eviction alone. */
  public boolean isLocal() {
    return false;
  }

  /**
   * Whether eviction also considers how often a key is used, and so does better than the sizing
   * curve.
   */
  public boolean beatsLru() {
    return false;
  }

  public Stream<Object> keys() {
    return Stream.empty();
  }

  /** Null if there is no entry. */
  public Object peek(Object key) {
    return null;
  }

  public boolean isCountable() {
    return isLocal() || reportsCount;
  }

  /** 0 unless it {@link #isCountable}. */
  public int count() {
    return region instanceof ExtendedStatisticsSupport counted
        ? (int) Math.max(0, counted.getElementCountInMemory())
        : 0;
  }

  /** Empty where the provider does not tell how it limits the region. */
  public Optional<CacheType> type() {
    return Optional.empty();
  }

  /** 0 without a known limit. */
  public int size() {
    return 0;
  }

  /** Empty for a provider that has no tiers, or does not describe them. */
  public List<Tier> tiers() {
    return List.of();
  }

  public RegionExpiry expiry() {
    return RegionExpiry.UNKNOWN;
  }

  /** Those of {@code size}, {@code expiry} and {@code entries} that it cannot tell. */
  public final List<String> unknown(boolean countable) {
    return Stream.of(
            type().isEmpty() ? "size" : null,
            expiry().isKnown() ? null : "expiry",
            countable ? null : "entries")
        .filter(Objects::nonNull)
        .toList();
  }

  public Optional<Long> ageMs(Object key) {
    return Optional.empty();
  }

  /** The options of {@code configure} that it can change while it runs. */
  public List<String> liveOptions() {
    return List.of();
  }

  /** Is given only what {@link #liveOptions} names. */
  public void apply(Optional<Integer> size, Optional<CacheChange.Expiry> expiry) {}
}
