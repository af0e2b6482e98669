package dev.beandeck.connector.eclipselink;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.sessions.SessionProfiler;

/**
 * Keeps the counter in a session's only profiler slot, along with any other profiler that the
 * application or the stock {@code ProfilingType} attribute puts there.
 */
final class ProfilerSlot {

  private final AbstractSession session;
  private final LookUpCounter counter;
  private volatile SessionProfiler ours;
  private SessionProfiler theirs;

  ProfilerSlot(AbstractSession session, LookUpCounter counter) {
    this.session = session;
    this.counter = counter;
  }

  /** One comparison while the slot is ours, so it can be called for every entity manager. */
  void occupy() {
    if (!isOurs()) {
      retake();
    }
  }

  synchronized void vacate() {
    if (isOurs()) {
      session.setProfiler(theirs);
    }
  }

  // Identity, because a shared profiler forwards even equals.
  @SuppressWarnings("ReferenceEquality")
  private boolean isOurs() {
    SessionProfiler current = session.getProfiler();
    return current != null && current == ours;
  }

  private synchronized void retake() {
    if (isOurs()) {
      return;
    }
    theirs = session.getProfiler();
    ours = theirs == null ? counter : sharedWith(theirs);
    session.setProfiler(ours);
    session.setIsInProfile(true);
  }

  /** A proxy, because one method of the interface has another signature in EclipseLink 2.7. */
  private SessionProfiler sharedWith(SessionProfiler other) {
    InvocationHandler countAndForward =
        (proxy, method, arguments) -> {
          if (method.getName().equals("occurred") && arguments.length == 3) {
            counter.occurred(
                (String) arguments[0], (DatabaseQuery) arguments[1], (AbstractSession) arguments[2]);
          }
          try {
            return method.invoke(other, arguments);
          } catch (InvocationTargetException thrown) {
            throw thrown.getCause();
          }
        };
    return (SessionProfiler)
        Proxy.newProxyInstance(
            SessionProfiler.class.getClassLoader(),
            new Class<?>[] {SessionProfiler.class},
            countAndForward);
  }
}
