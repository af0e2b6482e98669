package dev.beandeck.connector.unit;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.Table;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.NotificationSetup;
import dev.beandeck.connector.unit.ProviderUnit.QueryCache;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The JSON that the console polls, except for the {@link CacheReport}. */
final class UnitSnapshot {

  private static final Table<PoolMXBean> POOLS =
      new Table<PoolMXBean>()
          .column("name", PoolMXBean::getName)
          .column("min", PoolMXBean::getMin)
          .column("max", PoolMXBean::getMax)
          .column("active", PoolMXBean::getActive)
          .column("idle", PoolMXBean::getIdle)
          .column("waiting", PoolMXBean::getWaiting);

  private static final Table<QueryCache> QUERY_CACHES =
      new Table<QueryCache>()
          .column("query", QueryCache::query)
          .column("entity", QueryCache::entity)
          .column("size", QueryCache::size)
          .column("expiryMs", QueryCache::expiryMs)
          .column("entries", QueryCache::entries)
          .column("hits", QueryCache::hits)
          .column("misses", QueryCache::misses)
          .column("idleMs", QueryCache::idleMs)
          .column("unknown", QueryCache::unknown);

  private static final Table<EntityCacheBean> UNCACHED =
      new Table<EntityCacheBean>()
          .column("entity", EntityCacheBean::getEntity)
          .column("lookups", EntityCacheBean::uncachedLookups);

  private static final Table<EntityCacheBean> DEAD_KEYS =
      new Table<EntityCacheBean>()
          .column("entity", EntityCacheBean::getEntity)
          .column("keys", EntityCacheBean::deadKeys);

  private UnitSnapshot() {}

  static JsonObject of(String unit, String epoch, UnitBean.Parts parts) {
    var capabilities = new ArrayList<>(parts.capabilities());
    capabilities.add("cache.invalidate-each");
    Optional<? extends ChangeSource> listening = parts.changes().filter(ChangeSource::isOn);
    if (listening.isPresent()) {
      capabilities.addAll(
          List.of(
              "notifications",
              "notification.probe",
              "notification.reregister",
              "notification.latest",
              "notification.freshness"));
    }
    return Snapshot.begin(epoch, capabilities)
        .put("unit", unit)
        .put("provider", parts.provider())
        .put("sessionHash", parts.unit().sessionHash())
        .put("cacheStore", parts.unit().cacheStore().orElse(null))
        .put("pools", POOLS.of(parts.pools()))
        .put("notifications", listening.map(source -> source.feed().status()).orElse(null))
        .put(
            "notificationSetup",
            parts
                .changes()
                .flatMap(ChangeSource::setup)
                .map(NotificationSetup::describe)
                .orElse(null))
        .put(
            "deadKeys",
            DEAD_KEYS.of(parts.caches().stream().filter(cache -> cache.deadKeys() > 0).toList()))
        .put(
            "uncached",
            UNCACHED.of(
                parts.caches().stream().filter(cache -> cache.uncachedLookups() > 0).toList()))
        .put("checks", parts.checks().latest())
        .put("queryCaches", QUERY_CACHES.of(parts.unit().queryCaches()))
        .put("coordination", parts.unit().coordination().map(UnitSnapshot::toJson).orElse(null));
  }

  private static JsonObject toJson(ProviderUnit.Coordination messages) {
    return new JsonObject().put("sent", messages.sent()).put("received", messages.received());
  }
}
