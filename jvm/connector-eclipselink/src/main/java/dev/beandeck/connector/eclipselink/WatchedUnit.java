package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.TicketBook;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.UnitBean;
import java.util.List;
import java.util.Optional;
import org.eclipse.persistence.Version;
import org.eclipse.persistence.sessions.server.ServerSession;

/** Everything the connector keeps for a session that is logged in. */
final class WatchedUnit implements AutoCloseable {

  private static final List<String> CAPABILITIES =
      List.of(
          "cache.configure", "cache.refresh", "cache.invalidate", "cache.verify", "pool.resize");

  private final ProfilerSlot profilerSlot;
  private final UnitBean bean;

  WatchedUnit(ServerSession session) {
    var tickets = new TicketBook();
    var entities = new Entities(session);
    var lookUps = new LookUpCounter(entities.all());
    var reads = new ReadsInFlight();
    var staleness = new StalenessCheck(reads);
    var tuner = new CacheTuner(session, entities, staleness);
    var shared = new CacheBean.Shared(entities, lookUps, tuner, staleness, tickets);
    List<CacheMXBean> caches =
        entities.all().stream().<CacheMXBean>map(entity -> new CacheBean(entity, shared)).toList();

    profilerSlot = new ProfilerSlot(session, new ProfilerTap(lookUps, reads));
    profilerSlot.occupy();
    bean =
        UnitBean.publish(
            new UnitBean.Parts(
                unitName(session),
                "EclipseLink " + Version.getVersion(),
                CAPABILITIES,
                caches,
                PoolBean.allOf(session, tickets),
                feedOf(session),
                tickets));
  }

  void keepCounting() {
    profilerSlot.occupy();
  }

  @Override
  public void close() {
    bean.close();
    profilerSlot.vacate();
  }

  /** Never the session's name, which by default holds a path, the JDBC URL and the user. */
  private static String unitName(ServerSession session) {
    return session.getProperty("beandeck.unit") instanceof String chosen
        ? chosen
        : Portable.persistenceUnitName(session).orElse("default");
  }

  private static Optional<ChangeFeed> feedOf(ServerSession session) {
    return session.getDatabaseEventListener() instanceof PostgresEventListener listener
        ? Optional.of(listener.feed())
        : Optional.empty();
  }
}
