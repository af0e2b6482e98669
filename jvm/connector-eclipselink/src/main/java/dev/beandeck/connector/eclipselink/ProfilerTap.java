package dev.beandeck.connector.eclipselink;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.sessions.SessionProfiler;
import org.eclipse.persistence.sessions.SessionProfilerAdapter;

/**
 * Overhears what EclipseLink tells a profiler, and passes it all on. It is a proxy because {@code
 * profileExecutionOfQuery} has another signature in EclipseLink 2.7.
 */
record ProfilerTap(LookUpCounter lookUps, ReadsInFlight reads) {

  private static final SessionProfiler IDLE = new SessionProfilerAdapter() {};

  /** The profiler may be null. */
  SessionProfiler inFrontOf(SessionProfiler profiler) {
    SessionProfiler next = profiler == null ? IDLE : profiler;
    InvocationHandler handler = (proxy, method, arguments) -> overhear(next, method, arguments);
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
    } else if (name.equals("profileExecutionOfQuery")
        && buildsObjects((DatabaseQuery) arguments[0])) {
      LongAdder inFlight = reads.begin();
      try {
        return forward(next, method, arguments);
      } finally {
        inFlight.decrement();
      }
    }
    return forward(next, method, arguments);
  }

  private static boolean buildsObjects(DatabaseQuery query) {
    return query.isObjectBuildingQuery() && !query.isReportQuery();
  }

  private static Object forward(SessionProfiler next, Method method, Object[] arguments)
      throws Throwable {
    try {
      return method.invoke(next, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }
}
