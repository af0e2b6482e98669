package dev.beandeck.connector.unit;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.Registrations;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.Table;
import dev.beandeck.connector.TicketBook;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.NotificationsMXBean;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Publishes what a provider knows of one unit: a bean for each part, and a snapshot of them all.
 */
public final class UnitBean implements UnitMXBean, AutoCloseable {

  /** What a provider contributes. Its caches and pools run their operations on these tickets. */
  public record Parts(
      String unit,
      String provider,
      List<String> capabilities,
      List<CacheMXBean> caches,
      List<PoolMXBean> pools,
      Optional<ChangeFeed> feed,
      TicketBook tickets) {}

  private static final Table<CacheMXBean> CACHES =
      new Table<CacheMXBean>()
          .column("entity", CacheMXBean::getEntity)
          .column("class", CacheMXBean::getClassName)
          .column("type", CacheMXBean::getType)
          .column("size", CacheMXBean::getSize)
          .column("expiryMs", CacheMXBean::getExpiryMs)
          .column("entries", CacheMXBean::getEntries)
          .column("hits", CacheMXBean::getHits)
          .column("misses", CacheMXBean::getMisses)
          .column("versioned", CacheMXBean::isVersioned)
          .column("referrers", CacheMXBean::getReferrers);

  private static final Table<PoolMXBean> POOLS =
      new Table<PoolMXBean>()
          .column("name", PoolMXBean::getName)
          .column("min", PoolMXBean::getMin)
          .column("max", PoolMXBean::getMax)
          .column("active", PoolMXBean::getActive)
          .column("idle", PoolMXBean::getIdle)
          .column("waiting", PoolMXBean::getWaiting);

  private final String epoch = Snapshot.newEpoch();
  private final Registrations registrations = new Registrations();
  private final Parts parts;

  private UnitBean(Parts parts) {
    this.parts = parts;
  }

  public static UnitBean publish(Parts parts) {
    var unit = new UnitBean(parts);
    // Under a name that is taken, the parts would mingle with those of the other unit.
    if (unit.registrations.register(unit.name("Unit"), unit)) {
      unit.registerParts();
    }
    return unit;
  }

  @Override
  public String getSnapshot() {
    var capabilities = new ArrayList<>(parts.capabilities());
    parts.feed().ifPresent(feed -> capabilities.add("notifications"));
    return Snapshot.begin(epoch, capabilities)
        .put("unit", parts.unit())
        .put("provider", parts.provider())
        .put("caches", CACHES.of(parts.caches()))
        .put("pools", POOLS.of(parts.pools()))
        .put("notifications", parts.feed().map(ChangeFeed::status).orElse(null))
        .toJson();
  }

  @Override
  public Settlement settle(String ticket) {
    return parts.tickets().settle(ticket);
  }

  @Override
  public void close() {
    registrations.close();
  }

  private void registerParts() {
    for (CacheMXBean cache : parts.caches()) {
      registrations.register(name("Cache").with("entity", cache.getEntity()), cache);
    }
    for (PoolMXBean pool : parts.pools()) {
      registrations.register(name("Pool").with("name", pool.getName()), pool);
    }
    parts.feed().ifPresent(feed -> registrations.register(name("Notifications"), reader(feed)));
  }

  private NotificationsMXBean reader(ChangeFeed feed) {
    return (callersEpoch, sequence) ->
        feed.events().after(epoch, epoch.equals(callersEpoch) ? sequence : 0);
  }

  private BeanName name(String type) {
    return BeanName.ofType(type).with("unit", parts.unit());
  }
}
