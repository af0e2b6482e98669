package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.eclipselink.cache.CacheBean;
import dev.beandeck.connector.eclipselink.cache.CacheTuner;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.eclipselink.notifications.SessionNotifications;
import dev.beandeck.connector.eclipselink.pool.PoolBean;
import dev.beandeck.connector.eclipselink.profiler.ProfilerCounters;
import dev.beandeck.connector.eclipselink.profiler.ProfilerSlot;
import dev.beandeck.connector.eclipselink.staleness.OpenContexts;
import dev.beandeck.connector.eclipselink.staleness.ProtectedForeignKeys;
import dev.beandeck.connector.eclipselink.staleness.StalenessCheck;
import dev.beandeck.connector.eclipselink.staleness.WriteWatch;
import dev.beandeck.connector.eclipselink.statistics.CallTimer;
import dev.beandeck.connector.eclipselink.statistics.CoordinationCounter;
import dev.beandeck.connector.eclipselink.statistics.KeySampling;
import dev.beandeck.connector.eclipselink.statistics.LockFailures;
import dev.beandeck.connector.eclipselink.statistics.LookupCounter;
import dev.beandeck.connector.eclipselink.statistics.QueryCaches;
import dev.beandeck.connector.eclipselink.unit.SessionUnit;
import dev.beandeck.connector.eclipselink.unit.UnitDetails;
import dev.beandeck.connector.naming.NameClaim;
import dev.beandeck.connector.naming.UnitOrigin;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.WorkInProgress;
import dev.beandeck.connector.notifications.setup.UnitNotifications;
import dev.beandeck.connector.queries.QueryStatistics;
import dev.beandeck.connector.unit.EntityCacheBean;
import dev.beandeck.connector.unit.UnitBean;
import java.util.List;
import java.util.Optional;
import javax.management.JMException;
import org.eclipse.persistence.Version;
import org.eclipse.persistence.platform.database.events.DatabaseEventListener;
import org.eclipse.persistence.sessions.server.ServerSession;

/** Everything the connector keeps for a session that is logged in. */
final class WatchedUnit implements AutoCloseable {

  private static final List<String> CAPABILITIES =
      List.of(
          "cache.configure",
          "cache.refresh",
          "cache.invalidate",
          "cache.verify",
          "cache.check",
          "cache.entries",
          "cache.sizing",
          "query-cache.clear",
          "pool.resize",
          "unit.configure",
          "unit.queries",
          "unit.locks");

  private final OpenContexts contexts = new OpenContexts();
  private final ServerSession session;
  private final ProfilerSlot profilerSlot;
  private final KeySampling keys;
  private final CallTimer calls;
  private final SessionNotifications notifications;
  private final ProtectedForeignKeys foreignKeys;
  private final UnitBean bean;
  private final NameClaim claim;
  private volatile boolean closed;

  WatchedUnit(ServerSession session) {
    this.session = session;
    var operations = new OperationLog();
    var entities = new Entities(session);
    keys = new KeySampling(entities);
    foreignKeys = new ProtectedForeignKeys(entities);
    notifications =
        session.getDatabaseEventListener() instanceof PostgresEventListener postgres
            ? postgres.notificationsOf(session)
            : new SessionNotifications(session);
    if (session.getDatabaseEventListener() == null) {
      notifications.start(UnitNotifications.OFF);
    }
    var counters =
        new ProfilerCounters(
            new LookupCounter(entities.all(), keys),
            keys,
            new WorkInProgress(),
            notifications::queries,
            new WriteWatch(),
            new LockFailures(),
            new QueryCaches(session, entities),
            new CoordinationCounter());
    var staleness = new StalenessCheck(contexts, counters.reads(), counters.writes());
    var tuner = new CacheTuner(session, entities, staleness);
    ClassLoader loader = session.getDatasourcePlatform().getConversionManager().getLoader();
    var checks = new CheckQueue(loader);
    var queries = new QueryStatistics(session.getPlatform().isMySQL());
    var shared =
        new CacheBean.Shared(
            entities,
            counters.lookups(),
            tuner,
            staleness,
            counters.lockFailures(),
            checks,
            operations);
    List<EntityCacheBean> caches =
        entities.all().stream()
            .<EntityCacheBean>map(entity -> new CacheBean(entity, shared))
            .toList();

    calls = new CallTimer(queries);
    profilerSlot = new ProfilerSlot(session, counters);
    bean =
        new UnitBean(
            new UnitBean.Parts(
                "EclipseLink " + Version.getVersion(),
                CAPABILITIES,
                new SessionUnit(session, entities, counters, profilerSlot),
                caches,
                PoolBean.allOf(session, operations),
                changeSource(),
                checks,
                queries,
                operations));
    claim =
        new NameClaim(originOf(session, loader), bean::publishAs, this::shutDownAfterRedeployment);
  }

  void publish() throws JMException {
    claim.register();
    foreignKeys.install();
    keepCounting();
  }

  void keepCounting() {
    if (!closed) {
      profilerSlot.occupy();
    }
  }

  void stopCounting() {
    closed = true;
    profilerSlot.switchOff();
  }

  OpenContexts contexts() {
    return contexts;
  }

  CallTimer calls() {
    return calls;
  }

  @Override
  public void close() {
    closed = true;
    claim.close();
    bean.close();
    profilerSlot.uninstall();

    keys.close();
    foreignKeys.close();
    // A listener that the unit's configuration names is EclipseLink's to stop.
    if (session.getDatabaseEventListener() == null) {
      notifications.source().close();
    }
  }

  /** A new deployment has taken over, and this one's factory may never be closed. */
  private void shutDownAfterRedeployment() {
    close();
    if (session.getDatabaseEventListener() instanceof ChangeSource) {
      session.getDatabaseEventListener().remove(session);
    }
  }

  /** Empty where another listener has the job, or nothing could do it. */
  private Optional<ChangeSource> changeSource() {
    DatabaseEventListener named = session.getDatabaseEventListener();
    if (named == null || named instanceof PostgresEventListener) {
      return named != null || notifications.source().isUsable()
          ? Optional.of(notifications.source())
          : Optional.empty();
    }
    return named instanceof ChangeSource source ? Optional.of(source) : Optional.empty();
  }

  /** Not named after the session, whose name by default holds a path, the JDBC URL and the user. */
  private static UnitOrigin originOf(ServerSession session, ClassLoader loader) {
    EclipseLinkVersions.DeclaredUnit declared =
        EclipseLinkVersions.declaredUnit(session)
            .orElse(
                new EclipseLinkVersions.DeclaredUnit(
                    session.hasBroker() ? session.getName() : "default", null));
    String name =
        session.getProperty("beandeck.unit") instanceof String chosen ? chosen : declared.name();
    String source =
        UnitDetails.sourceOf(session.getLogin()) + " " + session.getLogin().getUserName();
    return UnitOrigin.of(name, declared.root(), source, loader);
  }
}
