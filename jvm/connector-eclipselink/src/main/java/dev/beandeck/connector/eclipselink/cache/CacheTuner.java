package dev.beandeck.connector.eclipselink.cache;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Waiting;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.eclipselink.staleness.StalenessCheck;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheType;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.eclipse.persistence.descriptors.CachePolicy;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.identitymaps.IdentityMap;
import org.eclipse.persistence.sessions.server.ServerSession;

/** Changes the caches of a running unit, one change at a time. */
public final class CacheTuner {

  private static final Duration MAX_WAIT_FOR_WRITERS = Duration.ofSeconds(2);

  private final ServerSession session;
  private final Entities entities;
  private final StalenessCheck staleness;

  public CacheTuner(ServerSession session, Entities entities, StalenessCheck staleness) {
    this.session = session;
    this.entities = entities;
    this.staleness = staleness;
  }

  synchronized Outcome configure(CachedEntity entity, CacheChange change) {
    entity.requireShared();
    var current = new CacheSettings(entity);
    Optional<CacheType> newType =
        change.type().filter(type -> !current.type().equals(Optional.of(type)));
    boolean shrinks = change.size().filter(size -> size < current.size()).isPresent();
    if (newType.isPresent() || shrinks) {
      newType.or(current::type).ifPresent(type -> requireSafe(entity, type));
    }

    if (change.refreshOnlyIfNewer().orElse(false)
        && !current.liveOptions().contains("refreshOnlyIfNewer")) {
      throw new Refusal(entity.name() + " has no version by which to tell a newer row.");
    }

    for (CachedEntity member : entities.hierarchyOf(entity)) {
      var settings = new CacheSettings(member);
      newType.ifPresent(settings::setType);
      change.size().ifPresent(settings::setSize);
      change.expiry().ifPresent(settings::setExpiry);
      CachePolicy policy = member.descriptor().getCachePolicy();
      change.alwaysRefresh().ifPresent(policy::setShouldAlwaysRefreshCache);
      change.refreshOnlyIfNewer().ifPresent(policy::setShouldOnlyRefreshCacheIfNewerVersion);
      change.disableHits().ifPresent(policy::setShouldDisableCacheHits);
    }
    if (newType.isPresent()) {
      return rebuildAllMaps();
    }
    boolean bypassesCache =
        change.alwaysRefresh().orElse(false) || change.disableHits().orElse(false);
    return Outcome.applied(
        0, bypassesCache ? "EntityManager.find still answers from the cache." : null);
  }

  private void requireSafe(CachedEntity entity, CacheType type) {
    List<String> referrers = entities.referrersOf(entity);
    if (type.dropsObjectsInUse() && !referrers.isEmpty()) {
      throw new Refusal(
          "%s is not safe for %s: %s refers to it, and would keep stale copies of what the cache drops."
              .formatted(type, entity.name(), String.join(" and ", referrers)));
    }
  }

  /** Rebuilding one map alone would leave cached referrers holding its old objects. */
  private Outcome rebuildAllMaps() {
    List<CachedEntity> roots = entities.roots();
    int dropped = roots.stream().mapToInt(CachedEntity::count).sum();
    List<IdentityMap> oldMaps =
        roots.stream().flatMap(root -> root.identityMap().stream()).toList();
    session.getIdentityMapAccessor().initializeAllIdentityMaps();
    awaitWriters(oldMaps);
    return Outcome.applied(dropped, staleness.invalidateUntilFresh(roots).orElse(null));
  }

  /**
   * A transaction that locked its entries before the rebuild merges into the old maps. Only once it
   * has committed can the staleness check see that the new ones missed its change.
   */
  private static void awaitWriters(List<IdentityMap> oldMaps) {
    List<CacheKey> locked =
        oldMaps.stream()
            .flatMap(map -> Collections.list(map.keys(false)).stream())
            .filter(CacheKey::isAcquired)
            .toList();
    Waiting.until(() -> locked.stream().noneMatch(CacheKey::isAcquired), MAX_WAIT_FOR_WRITERS);
  }
}
