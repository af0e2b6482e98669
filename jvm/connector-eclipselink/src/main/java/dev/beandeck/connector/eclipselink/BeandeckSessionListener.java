package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.eclipselink.profiler.ProfilerSlot;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import javax.management.JMException;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.SessionEvent;
import org.eclipse.persistence.sessions.SessionEventAdapter;
import org.eclipse.persistence.sessions.server.ServerSession;

/**
 * Attaches the connector to a persistence unit from its login to its logout. Name this class in the
 * property {@code eclipselink.session-event-listener}, or call {@link #attachTo}.
 */
public final class BeandeckSessionListener extends SessionEventAdapter {

  private static final System.Logger LOG =
      System.getLogger(BeandeckSessionListener.class.getName());

  /** More than one where the members of a composite unit share this listener. */
  private final Map<Session, WatchedUnit> units = new ConcurrentHashMap<>();

  /** Works before or after login, and does nothing where the connector is attached already. */
  public static void attachTo(ServerSession session) {
    if (isWatched(session)) {
      return;
    }
    var listener = new BeandeckSessionListener();
    session.getEventManager().addListener(listener);
    if (session.isLoggedIn()) {
      listener.watchOrWarn(session);
    }
  }

  /** Compares names, because the agent and the application each have a copy of this class. */
  static boolean isWatched(ServerSession session) {
    String name = BeandeckSessionListener.class.getName();
    return session.hasEventManager()
        && session.getEventManager().getListeners().stream()
            .anyMatch(listener -> listener.getClass().getName().equals(name));
  }

  /** For a session that is serving requests. A failure leaves the session as it was. */
  static BeandeckSessionListener attachUnderLoad(ServerSession session) throws JMException {
    var listener = new BeandeckSessionListener();
    session.getEventManager().addListener(listener);
    try {
      ProfilerSlot.reserve(session);
      listener.watch(session);
      return listener;
    } catch (JMException | RuntimeException | LinkageError failure) {
      listener.stopCounting(session);
      ProfilerSlot.waitForRunningRequests();
      listener.detachFrom(session);
      throw failure;
    }
  }

  /** The first step of detaching under load. See {@link ProfilerSlot#waitForRunningRequests}. */
  synchronized void stopCounting(ServerSession session) {
    Optional.ofNullable(units.get(session)).ifPresent(WatchedUnit::stopCounting);
  }

  synchronized void detachFrom(ServerSession session) {
    Optional.ofNullable(units.remove(session)).ifPresent(WatchedUnit::close);
    ProfilerSlot.cancelReservation(session);
    session.getEventManager().removeListener(this);
  }

  @Override
  public void postLogin(SessionEvent event) {
    if (event.getSession() instanceof ServerSession session) {
      watchOrWarn(session);
    }
  }

  @Override
  public void postAcquireClientSession(SessionEvent event) {
    forward(event, (unit, unused) -> unit.keepCounting());
  }

  @Override
  public void postAcquireUnitOfWork(SessionEvent event) {
    forward(event, (unit, received) -> unit.contexts().opened(received.getSession()));
  }

  @Override
  public void postReleaseUnitOfWork(SessionEvent event) {
    forward(event, (unit, received) -> unit.contexts().closed(received.getSession()));
  }

  @Override
  public void preExecuteCall(SessionEvent event) {
    forward(event, (unit, unused) -> unit.calls().started());
  }

  @Override
  public void postExecuteCall(SessionEvent event) {
    forward(event, (unit, received) -> unit.calls().ended(received.getCall()));
  }

  @Override
  public synchronized void preLogout(SessionEvent event) {
    if (units.containsKey(event.getSession())) {
      forward(event, (unit, unused) -> unit.close());
      units.remove(event.getSession());
    }
  }

  private void forward(SessionEvent event, BiConsumer<WatchedUnit, SessionEvent> handler) {
    try {
      WatchedUnit unit = unitOf((AbstractSession) event.getSession());
      if (unit != null) {
        handler.accept(unit, event);
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  private WatchedUnit unitOf(AbstractSession source) {
    AbstractSession session = source;
    while (!(session instanceof ServerSession) && session.getParent() != null) {
      session = session.getParent();
    }
    return units.get(session);
  }

  private void watchOrWarn(ServerSession session) {
    try {
      watch(session);
    } catch (JMException | RuntimeException | LinkageError failure) {
      LOG.log(Level.WARNING, "Cannot watch a persistence unit: {0}", Refusal.reasonFor(failure));
    }
  }

  private synchronized void watch(ServerSession session) throws JMException {
    if (!units.containsKey(session)) {
      var unit = new WatchedUnit(session);
      units.put(session, unit);

      unit.publish();
    }
  }
}
