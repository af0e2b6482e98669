package dev.beandeck.connector.hibernate.cache;

import dev.beandeck.connector.caches.store.JCacheStore;
import dev.beandeck.connector.caches.store.Store;
import org.hibernate.cache.jcache.internal.JCacheAccessImpl;
import org.hibernate.cache.spi.ExtendedStatisticsSupport;
import org.hibernate.cache.spi.Region;
import org.hibernate.cache.spi.support.DirectAccessRegionTemplate;
import org.hibernate.cache.spi.support.DomainDataRegionTemplate;
import org.hibernate.cache.spi.support.StorageAccess;

/**
 * A region of a provider that has its own region factory. At most it tells how many entries it has.
 */
public final class RegionStore extends Store {

  private final Region region;
  private final boolean reportsCount;

  private RegionStore(Region region) {
    super(
        region.getRegionFactory().getClass().getSimpleName().replaceFirst("RegionFactory$", ""),
        region);
    this.region = region;
    reportsCount =
        region instanceof ExtendedStatisticsSupport counted
            && counted.getElementCountInMemory() >= 0;
  }

  /** Goes by names, so that the classes of JCache are loaded only where they exist. */
  public static Store of(Region region) {
    StorageAccess storage =
        region instanceof DomainDataRegionTemplate data
            ? data.getCacheStorageAccess()
            : region instanceof DirectAccessRegionTemplate direct
                ? direct.getStorageAccess()
                : null;
    return storage != null && storage.getClass().getSimpleName().equals("JCacheAccessImpl")
        ? JCacheStore.of(((JCacheAccessImpl) storage).getUnderlyingCache())
        : new RegionStore(region);
  }

  @Override
  public boolean isCountable() {
    return reportsCount;
  }

  @Override
  public int count() {
    return region instanceof ExtendedStatisticsSupport counted
        ? (int) Math.max(0, counted.getElementCountInMemory())
        : 0;
  }
}
