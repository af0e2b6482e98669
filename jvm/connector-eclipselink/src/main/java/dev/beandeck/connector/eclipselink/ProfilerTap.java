package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.WorkInProgress;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.exceptions.OptimisticLockException;
import org.eclipse.persistence.internal.sessions.AbstractRecord;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.queries.ObjectLevelModifyQuery;
import org.eclipse.persistence.queries.ReadObjectQuery;
import org.eclipse.persistence.queries.ReadQuery;
import org.eclipse.persistence.sessions.SessionProfiler;
import org.eclipse.persistence.sessions.SessionProfilerAdapter;

/**
 * Overhears what EclipseLink tells a profiler, and passes it all on. It is a proxy because {@code
 * profileExecutionOfQuery} has another signature in EclipseLink 2.7.
 */
record ProfilerTap(
    LookUpCounter lookUps,
    InFlight reads,
    WorkInProgress queries,
    WriteWatch writes,
    LockFailures lockFailures,
    QueryCaches queryCaches,
    CoordinationCounter coordination) {

  private static final System.Logger LOG = System.getLogger(ProfilerTap.class.getName());

  private static final SessionProfiler IDLE = new SessionProfilerAdapter() {};

  /** The profiler may be null. */
  SessionProfiler inFrontOf(SessionProfiler profiler) {
    SessionProfiler next = profiler == null ? IDLE : profiler;
    return profilerOf((proxy, method, arguments) -> overhear(next, method, arguments));
  }

  static SessionProfiler profilerOf(InvocationHandler handler) {
    return (SessionProfiler)
        Proxy.newProxyInstance(
            SessionProfiler.class.getClassLoader(),
            new Class<?>[] {SessionProfiler.class},
            handler);
  }

  private Object overhear(SessionProfiler next, Method method, Object[] arguments)
      throws Throwable {
    String name = method.getName();
    if (name.equals("occurred") && arguments.length == 3) {
      lookUps.occurred(
          (String) arguments[0], (DatabaseQuery) arguments[1], (AbstractSession) arguments[2]);
    } else if (name.equals("occurred")) {
      coordination.occurred((String) arguments[0]);
    } else if (name.equals("startOperationProfile")) {
      coordination.timerStarted((String) arguments[0]);
    } else if (name.equals("profileExecutionOfQuery")) {
      return execute(next, method, arguments);
    }
    return forward(next, method, arguments);
  }

  private Object execute(SessionProfiler next, Method method, Object[] arguments) throws Throwable {
    var query = (DatabaseQuery) arguments[0];
    note(query, (Map<?, ?>) arguments[1], (AbstractSession) arguments[2]);
    LongAdder inFlight = buildsObjects(query) ? reads.begin() : null;
    LongAdder reading = query.isReadQuery() ? queries.begin() : null;
    DatabaseMapping relation = query.getSourceMapping();
    DatabaseMapping outerRelation = relation == null ? null : LoadingRelation.swap(relation);
    try {
      return query instanceof ReadObjectQuery lookUp
          ? lookUp(lookUp, next, method, arguments)
          : forward(next, method, arguments);
    } catch (OptimisticLockException failure) {
      lockFailures.count(failure);
      throw failure;
    } finally {
      if (relation != null) {
        LoadingRelation.swap(outerRelation);
      }
      if (inFlight != null) {
        inFlight.decrement();
      }
      if (reading != null) {
        reading.decrement();
      }
    }
  }

  private Object lookUp(
      ReadObjectQuery query, SessionProfiler next, Method method, Object[] arguments)
      throws Throwable {
    KeySampling keys = lookUps.keys();
    boolean keptArguments = keys.begin(query, (AbstractRecord) arguments[1]);
    try {
      Object found = forward(next, method, arguments);
      if (found == null) {
        keys.foundNoRow(query);
      }
      return found;
    } finally {
      keys.end(keptArguments);
    }
  }

  private void note(DatabaseQuery query, Map<?, ?> queryArguments, AbstractSession session) {
    try {
      if (query instanceof ReadQuery read) {
        queryCaches.executing(read, queryArguments, session);
      } else if (query instanceof ObjectLevelModifyQuery write) {
        writes.writing(write, session);
      }
    } catch (RuntimeException failure) {
      LOG.log(System.Logger.Level.DEBUG, "Cannot count a query: {0}", Refusal.reasonFor(failure));
    }
  }

  private static boolean buildsObjects(DatabaseQuery query) {
    return query.isObjectBuildingQuery() && !query.isReportQuery();
  }

  static Object forward(SessionProfiler next, Method method, Object[] arguments) throws Throwable {
    try {
      return method.invoke(next, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }
}
