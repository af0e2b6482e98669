package dev.beandeck.connector.eclipselink.unit;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.eclipselink.pool.StatementCache;
import dev.beandeck.connector.eclipselink.profiler.ProfilerCounters;
import dev.beandeck.connector.eclipselink.profiler.ProfilerSlot;
import dev.beandeck.connector.eclipselink.profiler.Profilers;
import dev.beandeck.connector.unit.ProviderUnit;
import dev.beandeck.connector.unit.UnitChange;
import java.util.List;
import java.util.Optional;
import org.eclipse.persistence.sessions.server.ServerSession;

/** The protocol's view of a session as a whole. */
public final class SessionUnit implements ProviderUnit {

  private final ServerSession session;
  private final Entities entities;
  private final ProfilerCounters counters;
  private final Profilers profilers;
  private final LogLevels logLevels;
  private final StatementCache statements;

  public SessionUnit(
      ServerSession session, Entities entities, ProfilerCounters counters, ProfilerSlot slot) {
    this.session = session;
    this.entities = entities;
    this.counters = counters;
    this.profilers = new Profilers(session, slot);
    this.logLevels = new LogLevels(session);
    this.statements = new StatementCache(session);
  }

  @Override
  public int sessionHash() {
    return session.getName().hashCode();
  }

  @Override
  public JsonObject details() {
    return new UnitDetails(session, entities)
        .toJson()
        .put("logLevel", logLevels.level())
        .put("logLevels", JsonObject.of(logLevels.effective()))
        .put("ownLogLevels", JsonObject.of(logLevels.own()))
        .put("profiler", profilers.current())
        .put("statementCache", statements.details())
        .put("live", new JsonObject().put("logLevel", logLevels.isLive()));
  }

  /** Every option is accepted before any is applied. */
  @Override
  public synchronized Outcome configure(UnitChange change) {
    Optional<Runnable> setLevel =
        change.logLevel().map(level -> logLevels.prepare(level, change.category()));
    Optional<Runnable> setProfiler = change.profiler().map(profilers::prepare);
    change.statementCacheSize().ifPresent(size -> statements.requireAvailable());

    setLevel.ifPresent(Runnable::run);
    setProfiler.ifPresent(Runnable::run);
    return change.statementCacheSize().map(statements::resize).orElse(Outcome.applied(0));
  }

  @Override
  public Outcome clearStatementCache() {
    statements.requireAvailable();
    return statements.clear();
  }

  @Override
  public List<QueryCache> queryCaches() {
    return counters.queryCaches().all();
  }

  @Override
  public Outcome clearQueryCache(String name) {
    return counters.queryCaches().clear(name);
  }

  @Override
  public Optional<Coordination> coordination() {
    return Optional.ofNullable(session.getCommandManager())
        .map(manager -> counters.coordination().totals());
  }

  @Override
  public List<EntryLock> locks(int atMost) {
    return EntryLocks.of(entities, atMost);
  }
}
