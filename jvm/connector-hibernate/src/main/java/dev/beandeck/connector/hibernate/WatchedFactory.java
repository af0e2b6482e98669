package dev.beandeck.connector.hibernate;

import dev.beandeck.connector.TicketBook;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.naming.NameClaim;
import dev.beandeck.connector.naming.UnitOrigin;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.postgres.PostgresListener;
import dev.beandeck.connector.queries.QueryStatistics;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.UnitBean;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.management.JMException;
import org.hibernate.Version;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventType;

/** Everything the connector keeps for a session factory that is open. */
final class WatchedFactory implements AutoCloseable {
  private final List<RoleCache> caches = new ArrayList<>();
  private final Optional<ChangeSource> changes;
  private final UnitBean bean;
  private final NameClaim claim;

  WatchedFactory(SessionFactoryImplementor factory) {
    var tickets = new TicketBook();
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    var checks = new CheckQueue(loader);
    var invalidations = new Invalidations(factory.getCache().getRegionFactory());
    List<Role> roles = Role.allOf(factory);
    List<CacheMXBean> beans = new ArrayList<>();
    for (Role role : roles) {
      Optional<RoleCache> cache = RoleCache.of(role, roles, invalidations);
      cache.ifPresent(caches::add);
      beans.add(new CacheBean(role, cache, tickets, checks));
    }
    if (!caches.isEmpty() || factory.getSessionFactoryOptions().isQueryCacheEnabled()) {
      // Hibernate counts hits and misses only with these on.
      factory.getStatistics().setStatisticsEnabled(true);
      factory.getEventListenerRegistry().appendListeners(EventType.LOAD, new MissingRows(caches));
    }
    changes = RoleTables.listen(factory, caches);
    var unit = new FactoryUnit(factory, caches);
    bean =
        new UnitBean(
            new UnitBean.Parts(
                "Hibernate " + Version.getVersionString(),
                capabilities(),
                unit,
                beans,
                List.of(),
                changes,
                checks,
                new QueryStatistics(false),
                tickets));
    claim =
        new NameClaim(
            UnitOrigin.of(unit.name(), null, unit.dataSource(), loader),
            bean::publishAs,
            this::close);
  }

  void publish() throws JMException {
    claim.stake();
  }

  @Override
  public void close() {
    claim.close();
    bean.close();
    if (changes.orElse(null) instanceof PostgresListener listener) {
      listener.close();
    }
    caches.forEach(cache -> cache.tap().close());
  }

  private List<String> capabilities() {
    List<String> capabilities =
        new ArrayList<>(
            List.of("cache.refresh", "cache.invalidate", "cache.sizing", "query-cache.clear"));
    if (caches.stream().anyMatch(cache -> !cache.store().liveOptions().isEmpty())) {
      capabilities.add("cache.configure");
    }
    if (caches.stream().anyMatch(RoleCache::isListable)) {
      capabilities.addAll(List.of("cache.verify", "cache.check", "cache.entries"));
    }
    return capabilities;
  }
}
