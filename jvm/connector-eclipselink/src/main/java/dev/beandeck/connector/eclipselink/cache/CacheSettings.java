package dev.beandeck.connector.eclipselink.cache;

import static java.util.stream.Collectors.toMap;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheChange.Expiry;
import dev.beandeck.connector.unit.CacheType;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Calendar;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.persistence.descriptors.CachePolicy;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.descriptors.VersionLockingPolicy;
import org.eclipse.persistence.descriptors.invalidation.CacheInvalidationPolicy;
import org.eclipse.persistence.descriptors.invalidation.DailyCacheInvalidationPolicy;
import org.eclipse.persistence.descriptors.invalidation.NoExpiryCacheInvalidationPolicy;
import org.eclipse.persistence.descriptors.invalidation.TimeToLiveCacheInvalidationPolicy;
import org.eclipse.persistence.internal.identitymaps.CacheIdentityMap;
import org.eclipse.persistence.internal.identitymaps.FullIdentityMap;
import org.eclipse.persistence.internal.identitymaps.HardCacheWeakIdentityMap;
import org.eclipse.persistence.internal.identitymaps.IdentityMap;
import org.eclipse.persistence.internal.identitymaps.NoIdentityMap;
import org.eclipse.persistence.internal.identitymaps.SoftCacheWeakIdentityMap;
import org.eclipse.persistence.internal.identitymaps.SoftIdentityMap;
import org.eclipse.persistence.internal.identitymaps.WeakIdentityMap;

/** An entity's cache settings as its descriptors hold them. */
record CacheSettings(CachedEntity entity) {

  private static final Map<Class<?>, CacheType> TYPES =
      Arrays.stream(CacheType.values()).collect(toMap(CacheSettings::mapClassOf, type -> type));

  /** Empty for an identity map class of the application's own. */
  Optional<CacheType> type() {
    if (!entity.isShared()) {
      return Optional.of(CacheType.NONE);
    }
    return Optional.ofNullable(TYPES.get(root().getIdentityMapClass()));
  }

  int size() {
    return root().getIdentityMapSize();
  }

  Optional<Long> expiryMs() {
    return entity.descriptor().getCacheInvalidationPolicy()
            instanceof TimeToLiveCacheInvalidationPolicy policy
        ? Optional.of(policy.getTimeToLive())
        : Optional.empty();
  }

  Optional<LocalTime> expiresAt() {
    if (entity.descriptor().getCacheInvalidationPolicy()
        instanceof DailyCacheInvalidationPolicy policy) {
      Calendar next = policy.getExpiryTime();
      return Optional.of(LocalTime.ofInstant(next.toInstant(), next.getTimeZone().toZoneId()));
    }
    return Optional.empty();
  }

  List<String> flags() {
    CachePolicy policy = entity.descriptor().getCachePolicy();
    List<String> flags = new ArrayList<>();
    if (policy.shouldAlwaysRefreshCache()) {
      flags.add("alwaysRefresh");
    }
    if (policy.shouldOnlyRefreshCacheIfNewerVersion()) {
      flags.add("refreshOnlyIfNewer");
    }
    if (policy.shouldDisableCacheHits()) {
      flags.add("disableHits");
    }
    return flags;
  }

  /** The options of {@code configure} that have an effect on this cache. */
  List<String> liveOptions() {
    boolean hasVersion =
        entity.descriptor().getOptimisticLockingPolicy() instanceof VersionLockingPolicy;
    return CacheChange.OPTIONS.stream()
        .filter(option -> entity.isShared() && (hasVersion || !option.equals("refreshOnlyIfNewer")))
        .toList();
  }

  /** Takes effect when the identity map is next built. */
  void setType(CacheType type) {
    entity.descriptor().setIdentityMapClass(mapClassOf(type));
  }

  /** Sets the descriptor as well as the live map, or the next clearing would undo it. */
  void setSize(int size) {
    entity.descriptor().setIdentityMapSize(size);
    entity.identityMap().ifPresent(map -> map.updateMaxSize(size));
  }

  void setExpiry(Expiry expiry) {
    CacheInvalidationPolicy old = entity.descriptor().getCacheInvalidationPolicy();
    CacheInvalidationPolicy policy =
        expiry
            .afterMs()
            .<CacheInvalidationPolicy>map(TimeToLiveCacheInvalidationPolicy::new)
            .or(() -> expiry.dailyAt().map(CacheSettings::daily))
            .orElseGet(NoExpiryCacheInvalidationPolicy::new);
    policy.setIsInvalidationRandomized(old.isInvalidationRandomized());
    policy.setShouldUpdateReadTimeOnUpdate(old.shouldUpdateReadTimeOnUpdate());
    policy.setShouldRefreshInvalidObjectsOnClone(old.shouldRefreshInvalidObjectsOnClone());
    entity.descriptor().setCacheInvalidationPolicy(policy);
  }

  private static CacheInvalidationPolicy daily(LocalTime time) {
    return new DailyCacheInvalidationPolicy(time.getHour(), time.getMinute(), time.getSecond(), 0);
  }

  private ClassDescriptor root() {
    return CachedEntity.rootOf(entity.descriptor());
  }

  private static Class<? extends IdentityMap> mapClassOf(CacheType type) {
    return switch (type) {
      case FULL -> FullIdentityMap.class;
      case SOFT -> SoftIdentityMap.class;
      case WEAK -> WeakIdentityMap.class;
      case SOFT_WEAK -> SoftCacheWeakIdentityMap.class;
      case HARD_WEAK -> HardCacheWeakIdentityMap.class;
      case CACHE -> CacheIdentityMap.class;
      case NONE -> NoIdentityMap.class;
    };
  }
}
