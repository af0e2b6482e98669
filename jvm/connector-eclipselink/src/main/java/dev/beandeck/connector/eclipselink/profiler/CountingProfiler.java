package dev.beandeck.connector.eclipselink.profiler;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.eclipselink.statistics.KeySampling;
import dev.beandeck.connector.eclipselink.statistics.LoadingRelation;
import dev.beandeck.connector.notifications.WorkInProgress;
import java.lang.reflect.Method;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.exceptions.OptimisticLockException;
import org.eclipse.persistence.internal.sessions.AbstractRecord;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.queries.ObjectLevelModifyQuery;
import org.eclipse.persistence.queries.ReadObjectQuery;
import org.eclipse.persistence.queries.ReadQuery;
import org.eclipse.persistence.sessions.DataRecord;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.SessionProfiler;
import org.eclipse.persistence.sessions.SessionProfilerAdapter;

/**
 * Feeds the connector's counters, and forwards every call to the application's profiler. One {@code
 * find} makes dozens of these calls, so they are plain methods that the JIT compiler can inline.
 */
final class CountingProfiler implements SessionProfiler {

  private static final SessionProfiler IDLE = new SessionProfilerAdapter() {};

  private static final Method EXECUTION = ProfilerProxies.executionMethod();

  private final ProfilerCounters counters;
  private final SessionProfiler next;
  private final boolean alone;

  /** The next profiler may be null. */
  CountingProfiler(ProfilerCounters counters, SessionProfiler next) {
    this.counters = counters;
    this.alone = next == null;
    this.next = alone ? IDLE : next;
  }

  /** EclipseLink 2.7 has another name for {@link DataRecord}, which only a proxy can take. */
  SessionProfiler forThisVersion() {
    if (EXECUTION.getParameterTypes()[1].getSimpleName().equals("DataRecord")) {
      return this;
    }
    return ProfilerProxies.of(
        (proxy, method, arguments) ->
            method.getName().equals(EXECUTION.getName())
                ? execute(
                    (DatabaseQuery) arguments[0],
                    (AbstractRecord) arguments[1],
                    (AbstractSession) arguments[2])
                : ProfilerProxies.forward(this, method, arguments));
  }

  @Override
  public Object profileExecutionOfQuery(
      DatabaseQuery query, DataRecord row, AbstractSession session) {
    return execute(query, (AbstractRecord) row, session);
  }

  @Override
  public void occurred(String event, DatabaseQuery query, AbstractSession session) {
    try {
      counters.lookups().occurred(event, query, session);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
    next.occurred(event, query, session);
  }

  @Override
  public void occurred(String event, AbstractSession session) {
    counters.coordination().occurred(event);
    next.occurred(event, session);
  }

  @Override
  public void startOperationProfile(String timer) {
    counters.coordination().timerStarted(timer);
    next.startOperationProfile(timer);
  }

  @Override
  public void startOperationProfile(String timer, DatabaseQuery query, int weight) {
    counters.coordination().timerStarted(timer);
    next.startOperationProfile(timer, query, weight);
  }

  @Override
  public void endOperationProfile(String timer) {
    next.endOperationProfile(timer);
  }

  @Override
  public void endOperationProfile(String timer, DatabaseQuery query, int weight) {
    next.endOperationProfile(timer, query, weight);
  }

  @Override
  public void update(String name, Object value) {
    next.update(name, value);
  }

  @Override
  public void setSession(Session session) {
    next.setSession(session);
  }

  @Override
  public void setProfileWeight(int weight) {
    next.setProfileWeight(weight);
  }

  @Override
  public int getProfileWeight() {
    return next.getProfileWeight();
  }

  @Override
  public void initialize() {
    next.initialize();
  }

  private Object execute(DatabaseQuery query, AbstractRecord row, AbstractSession session) {
    LongAdder building = null;
    LongAdder reading = null;
    try {
      building = buildsObjects(query) ? counters.reads().begin() : null;
      reading = query.isReadQuery() ? beginQuery() : null;
      recordQuery(query, row, session);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
    DatabaseMapping relation = query.getSourceMapping();
    DatabaseMapping outerRelation = relation == null ? null : LoadingRelation.swap(relation);
    try {
      return query instanceof ReadObjectQuery lookup
          ? lookup(lookup, row, session)
          : forward(query, row, session);
    } catch (OptimisticLockException refused) {
      count(refused);
      throw refused;
    } finally {
      if (relation != null) {
        LoadingRelation.swap(outerRelation);
      }
      if (building != null) {
        building.decrement();
      }
      if (reading != null) {
        reading.decrement();
      }
    }
  }

  private void count(OptimisticLockException refused) {
    try {
      counters.lockFailures().count(refused);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  private Object lookup(ReadObjectQuery query, AbstractRecord row, AbstractSession session) {
    KeySampling keys = counters.keys();
    boolean keptArguments = keys.begin(query, row);
    boolean isUncached = beginsUncached(query, session);
    long start = isUncached ? System.nanoTime() : 0;
    try {
      Object found = forward(query, row, session);
      keys.found(query, found);
      if (isUncached) {
        keys.uncached().finished(query, row, session, start, found);
      }
      return found;
    } finally {
      keys.end(keptArguments);
    }
  }

  private boolean beginsUncached(ReadObjectQuery query, AbstractSession session) {
    try {
      return counters.keys().uncached().begins(query, session);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
      return false;
    }
  }

  private Object forward(DatabaseQuery query, AbstractRecord row, AbstractSession session) {
    return alone
        ? session.internalExecuteQuery(query, row)
        : ProfilerProxies.forward(next, EXECUTION, query, row, session);
  }

  private void recordQuery(DatabaseQuery query, AbstractRecord row, AbstractSession session) {
    if (query instanceof ReadQuery read) {
      counters.queryCaches().executing(read, row, session);
    } else if (query instanceof ObjectLevelModifyQuery write) {
      counters.writes().writing(write, session);
      if (write.isUpdateObjectQuery()) {
        counters.keys().uncached().updating(write);
      }
    }
  }

  private static boolean buildsObjects(DatabaseQuery query) {
    return query.isObjectBuildingQuery() && !query.isReportQuery();
  }

  private LongAdder beginQuery() {
    WorkInProgress queries = counters.queries().get();
    return queries == null ? null : queries.begin();
  }
}
