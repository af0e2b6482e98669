package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Refusal;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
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
    var events = session.getEventManager();
    if (events.getListeners().stream().anyMatch(BeandeckSessionListener.class::isInstance)) {
      return;
    }
    var listener = new BeandeckSessionListener();
    events.addListener(listener);
    if (session.isLoggedIn()) {
      listener.watch(session);
    }
  }

  @Override
  public void postLogin(SessionEvent event) {
    if (event.getSession() instanceof ServerSession session) {
      watch(session);
    }
  }

  @Override
  public void postAcquireClientSession(SessionEvent event) {
    unitOf(event).ifPresent(WatchedUnit::keepCounting);
  }

  @Override
  public void postAcquireUnitOfWork(SessionEvent event) {
    unitOf(event).ifPresent(unit -> unit.contexts().opened(event.getSession()));
  }

  @Override
  public void postReleaseUnitOfWork(SessionEvent event) {
    unitOf(event).ifPresent(unit -> unit.contexts().closed(event.getSession()));
  }

  @Override
  public void preExecuteCall(SessionEvent event) {
    unitOf(event).ifPresent(unit -> unit.calls().started());
  }

  @Override
  public void postExecuteCall(SessionEvent event) {
    unitOf(event).ifPresent(unit -> unit.calls().ended(event.getCall()));
  }

  @Override
  public synchronized void preLogout(SessionEvent event) {
    WatchedUnit unit = units.remove(event.getSession());
    if (unit != null) {
      unit.close();
    }
  }

  private Optional<WatchedUnit> unitOf(SessionEvent event) {
    var session = (AbstractSession) event.getSession();
    while (!session.isServerSession() && session.getParent() != null) {
      session = session.getParent();
    }
    return Optional.ofNullable(units.get(session));
  }

  private synchronized void watch(ServerSession session) {
    if (units.containsKey(session)) {
      return;
    }
    try {
      var unit = new WatchedUnit(session);
      units.put(session, unit);
      unit.publish();
    } catch (JMException | RuntimeException | LinkageError failure) {
      LOG.log(Level.WARNING, "Cannot watch a persistence unit: {0}", Refusal.reasonFor(failure));
    }
  }
}
