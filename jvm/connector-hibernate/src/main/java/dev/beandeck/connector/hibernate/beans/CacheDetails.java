package dev.beandeck.connector.hibernate.beans;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.hibernate.cache.RoleCache;
import dev.beandeck.connector.hibernate.compat.HibernateVersions;
import dev.beandeck.connector.hibernate.model.EntityRole;
import dev.beandeck.connector.hibernate.model.Role;
import dev.beandeck.connector.hibernate.model.RoleIds;
import dev.beandeck.connector.hibernate.notifications.RoleTables;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.hibernate.persister.entity.EntityPersister;

/** The settings of a cache that a poll leaves out. */
final class CacheDetails {
  private CacheDetails() {}

  static JsonObject of(Role role, Optional<RoleCache> cached, boolean listening) {
    var owner = (AbstractEntityPersister) role.owner();
    boolean notified = cached.isPresent() && listening && RoleTables.covers(role);
    return cached
        .map(cache -> cache.store().details())
        .orElseGet(CacheDetails::withoutStore)
        .put("kind", role.kind())
        .put("isolation", cached.isPresent() ? "SHARED" : "ISOLATED")
        .put("region", cached.map(RoleCache::regionName).orElse(null))
        .put("strategy", cached.map(cache -> role.access().getAccessType().name()).orElse(null))
        .put("sharedWith", cached.map(RoleCache::sharedWith).orElse(List.of()))
        .put("listable", cached.filter(RoleCache::isListable).isPresent())
        .put("alwaysRefresh", false)
        .put("refreshOnlyIfNewer", false)
        .put("disableHits", false)
        .put("coordinationType", "NONE")
        .put("changeNotificationType", notified ? "INVALIDATE" : "NONE")
        .put("locking", locking(owner))
        .put(
            "lockingColumns",
            owner.isVersioned() ? List.of(owner.getVersionColumnName()) : List.of())
        .put("root", role.name())
        .put("subclasses", subclassesOf(role))
        .put("tables", role.keys().stream().map(Role.Key::table).toList())
        .put("collections", List.of())
        .put("idParts", new RoleIds(role).format().describe())
        .put("timeZone", ZoneId.systemDefault().getId())
        .put("blindSpots", role.blindSpots());
  }

  private static JsonObject withoutStore() {
    return new JsonObject()
        .put("tiers", List.of())
        .put("readsCountAsUse", false)
        .put("live", List.of());
  }

  private static List<String> subclassesOf(Role role) {
    return role instanceof EntityRole entity
        ? entity.hierarchy().stream()
            .map(HibernateVersions::entityName)
            .filter(name -> !name.equals(role.name()))
            .toList()
        : List.of();
  }

  private static String locking(EntityPersister owner) {
    return switch (owner.optimisticLockStyle()) {
      case ALL -> "ALL_COLUMNS";
      case DIRTY -> "CHANGED_COLUMNS";
      case VERSION, NONE -> owner.isVersioned() ? "VERSION_COLUMN" : "NONE";
    };
  }
}
