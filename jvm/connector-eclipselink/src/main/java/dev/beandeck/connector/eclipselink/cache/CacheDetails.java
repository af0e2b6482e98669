package dev.beandeck.connector.eclipselink.cache;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.eclipselink.staleness.BlindSpots;
import java.time.ZoneId;
import java.util.List;
import org.eclipse.persistence.annotations.DatabaseChangeNotificationType;
import org.eclipse.persistence.descriptors.AllFieldsLockingPolicy;
import org.eclipse.persistence.descriptors.CachePolicy;
import org.eclipse.persistence.descriptors.ChangedFieldsLockingPolicy;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.descriptors.SelectedFieldsLockingPolicy;
import org.eclipse.persistence.descriptors.TimestampLockingPolicy;
import org.eclipse.persistence.descriptors.VersionLockingPolicy;
import org.eclipse.persistence.internal.descriptors.OptimisticLockingPolicy;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.helper.DatabaseTable;
import org.eclipse.persistence.mappings.DatabaseMapping;

/** The settings of an entity's cache that a poll leaves out. */
final class CacheDetails {

  private CacheDetails() {}

  static JsonObject of(CachedEntity entity, Entities entities) {
    ClassDescriptor descriptor = entity.descriptor();
    CachePolicy policy = descriptor.getCachePolicy();
    List<CachedEntity> hierarchy = entities.withSubclasses(entity);
    return new JsonObject()
        .put(
            "isolation",
            policy.isIsolated()
                ? "ISOLATED"
                : policy.isProtectedIsolation() ? "PROTECTED" : "SHARED")
        .put("alwaysRefresh", policy.shouldAlwaysRefreshCache())
        .put("refreshOnlyIfNewer", policy.shouldOnlyRefreshCacheIfNewerVersion())
        .put("disableHits", policy.shouldDisableCacheHits())
        .put("coordinationType", coordinationType(policy))
        .put(
            "changeNotificationType",
            policy.getDatabaseChangeNotificationType() == DatabaseChangeNotificationType.NONE
                ? "NONE"
                : "INVALIDATE")
        .put("locking", locking(descriptor.getOptimisticLockingPolicy()))
        .put("lockingColumns", lockingColumns(descriptor.getOptimisticLockingPolicy()))
        .put("root", CachedEntity.rootOf(descriptor).getAlias())
        .put(
            "subclasses",
            hierarchy.stream()
                .filter(other -> !other.equals(entity))
                .map(CachedEntity::name)
                .toList())
        .put(
            "tables",
            EclipseLinkVersions.tables(descriptor).stream()
                .map(DatabaseTable::getQualifiedName)
                .toList())
        .put(
            "collections",
            EclipseLinkVersions.mappings(descriptor).stream()
                .filter(mapping -> mapping.isCollectionMapping() && mapping.isCacheable())
                .map(DatabaseMapping::getAttributeName)
                .toList())
        .put("idParts", entity.ids().format().describe())
        .put("timeZone", ZoneId.systemDefault().getId())
        .put("blindSpots", BlindSpots.of(hierarchy))
        .put("live", new CacheSettings(entity).liveOptions());
  }

  private static String coordinationType(CachePolicy policy) {
    return switch (policy.getCacheSynchronizationType()) {
      case CachePolicy.INVALIDATE_CHANGED_OBJECTS -> "INVALIDATE_CHANGED_OBJECTS";
      case CachePolicy.SEND_NEW_OBJECTS_WITH_CHANGES -> "SEND_NEW_OBJECTS_WITH_CHANGES";
      case CachePolicy.DO_NOT_SEND_CHANGES -> "NONE";
      default -> "SEND_OBJECT_CHANGES";
    };
  }

  private static String locking(OptimisticLockingPolicy policy) {
    if (policy == null) {
      return "NONE";
    } else if (policy instanceof TimestampLockingPolicy) {
      return "TIMESTAMP";
    } else if (policy instanceof VersionLockingPolicy) {
      return "VERSION_COLUMN";
    } else if (policy instanceof AllFieldsLockingPolicy) {
      return "ALL_COLUMNS";
    } else if (policy instanceof ChangedFieldsLockingPolicy) {
      return "CHANGED_COLUMNS";
    }
    return policy instanceof SelectedFieldsLockingPolicy ? "SELECTED_COLUMNS" : "CUSTOM";
  }

  private static List<String> lockingColumns(OptimisticLockingPolicy policy) {
    if (policy instanceof SelectedFieldsLockingPolicy selected) {
      return selected.getLockFields().stream().map(DatabaseField::getName).toList();
    }
    return policy instanceof VersionLockingPolicy version
        ? List.of(version.getWriteLockField().getName())
        : List.of();
  }
}
