package dev.beandeck.connector.hibernate;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.hibernate.beans.CacheBean;
import dev.beandeck.connector.hibernate.beans.FactoryUnit;
import dev.beandeck.connector.hibernate.cache.InvalidationTimes;
import dev.beandeck.connector.hibernate.cache.MissingRowListener;
import dev.beandeck.connector.hibernate.cache.RoleCache;
import dev.beandeck.connector.hibernate.cache.UncachedEntities;
import dev.beandeck.connector.hibernate.compat.Listeners;
import dev.beandeck.connector.hibernate.model.Role;
import dev.beandeck.connector.hibernate.notifications.FactoryNotifications;
import dev.beandeck.connector.naming.NameClaim;
import dev.beandeck.connector.naming.UnitOrigin;
import dev.beandeck.connector.notifications.setup.UnitNotifications;
import dev.beandeck.connector.queries.QueryStatistics;
import dev.beandeck.connector.unit.CacheCapability;
import dev.beandeck.connector.unit.EntityCacheBean;
import dev.beandeck.connector.unit.UnitBean;
import java.net.URL;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.Stream;
import javax.management.JMException;
import org.hibernate.Version;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventType;
import org.hibernate.stat.Statistics;

/** Everything the connector keeps for a session factory that is open, and how to undo it. */
final class WatchedFactory implements AutoCloseable {
  private final SessionFactoryImplementor factory;
  private final List<RoleCache> caches = new ArrayList<>();

  /** The latest step comes first. */
  private final Deque<Runnable> undoSteps = new ConcurrentLinkedDeque<>();

  WatchedFactory(SessionFactoryImplementor factory) {
    this.factory = factory;
  }

  /** After a failure, {@link #close} undoes the steps that had been taken. */
  void start(URL root) throws JMException {
    var operations = new OperationLog();
    List<Role> roles = Role.allOf(factory);
    ClassLoader loader = applicationLoader(roles);
    var checks = new CheckQueue(loader);
    var invalidations = new InvalidationTimes(factory.getCache().getRegionFactory());
    var uncached = new UncachedEntities(factory, roles);
    undoSteps.push(uncached::close);
    uncached.install();
    var notified =
        new FactoryNotifications(factory, caches, () -> FactoryUnit.dataSourceOf(factory));
    var notifications = new UnitNotifications(notified);
    List<EntityCacheBean> beans = new ArrayList<>();
    for (Role role : roles) {
      Optional<RoleCache> cache = RoleCache.of(role, roles, invalidations);
      cache.ifPresent(caches::add);
      beans.add(
          new CacheBean(
              role, cache, uncached.candidateFor(role), notifications::isOn, operations, checks));
    }
    if (!caches.isEmpty() || factory.getSessionFactoryOptions().isQueryCacheEnabled()) {
      startCounting();
    }
    undoSteps.push(notifications::close);
    notifications.start(notified.configuredMethod());
    var unit = new FactoryUnit(factory, caches);
    var bean =
        new UnitBean(
            new UnitBean.Parts(
                "Hibernate " + Version.getVersionString(),
                capabilities(),
                unit,
                beans,
                List.of(),
                Optional.of(notifications).filter(UnitNotifications::isUsable),
                checks,
                new QueryStatistics(false),
                operations));
    undoSteps.push(bean::close);
    var claim =
        new NameClaim(
            UnitOrigin.of(unit.name(), root, unit.dataSource(), loader),
            bean::publishAs,
            this::close);
    undoSteps.push(claim::close);
    claim.register();
  }

  /** A step that fails does not keep the others from being undone. */
  @Override
  public void close() {
    for (Runnable step = undoSteps.poll(); step != null; step = undoSteps.poll()) {
      try {
        step.run();
      } catch (RuntimeException | LinkageError failure) {
        ConnectorErrors.log(failure);
      }
    }
  }

  private void startCounting() {
    for (RoleCache cache : caches) {
      undoSteps.push(cache.interceptor()::close);
      cache.interceptor().install();
    }
    var listeners = new Listeners<>(factory, EventType.LOAD);
    var missingRows = new MissingRowListener(caches);
    listeners.add(missingRows);
    undoSteps.push(() -> listeners.remove(missingRows));
    // Hibernate counts hits and misses only with its statistics on.
    Statistics statistics = factory.getStatistics();
    if (!statistics.isStatisticsEnabled()) {
      statistics.setStatisticsEnabled(true);
      undoSteps.push(() -> statistics.setStatisticsEnabled(false));
    }
  }

  /** The thread's loader, unless the thread is an agent's, whose loader cannot see the entities. */
  private static ClassLoader applicationLoader(List<Role> roles) {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    if (roles.isEmpty()) {
      return context;
    }
    ClassLoader entities = roles.get(0).owner().getMappedClass().getClassLoader();
    boolean seesEntities =
        Stream.iterate(context, Objects::nonNull, ClassLoader::getParent)
            .anyMatch(loader -> loader.equals(entities));
    return seesEntities ? context : entities;
  }

  private List<String> capabilities() {
    List<String> capabilities =
        new ArrayList<>(
            List.of(
                "cache.refresh",
                "cache.invalidate",
                "cache.sizing",
                "query-cache.clear",
                "unit.log-levels",
                "unit.relations"));
    if (caches.stream()
        .anyMatch(
            cache ->
                Stream.of(CacheCapability.RESIZE, CacheCapability.EXPIRY)
                    .anyMatch(change -> cache.store().whyNot(change).isEmpty()))) {
      capabilities.add("cache.configure");
    }
    if (caches.stream().anyMatch(RoleCache::isListable)) {
      capabilities.addAll(List.of("cache.verify", "cache.check", "cache.entries"));
    }
    return capabilities;
  }
}
