package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Mishaps;
import dev.beandeck.connector.Refusal;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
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
    tell(event, WatchedUnit::keepCounting);
  }

  @Override
  public void postAcquireUnitOfWork(SessionEvent event) {
    tell(event, unit -> unit.contexts().opened(event.getSession()));
  }

  @Override
  public void postReleaseUnitOfWork(SessionEvent event) {
    tell(event, unit -> unit.contexts().closed(event.getSession()));
  }

  @Override
  public void preExecuteCall(SessionEvent event) {
    tell(event, unit -> unit.calls().started());
  }

  @Override
  public void postExecuteCall(SessionEvent event) {
    tell(event, unit -> unit.calls().ended(event.getCall()));
  }

  @Override
  public synchronized void preLogout(SessionEvent event) {
    if (units.containsKey(event.getSession())) {
      tell(event, WatchedUnit::close);
      units.remove(event.getSession());
    }
  }

  private void tell(SessionEvent event, Consumer<WatchedUnit> news) {
    var session = (AbstractSession) event.getSession();
    while (!session.isServerSession() && session.getParent() != null) {
      session = session.getParent();
    }
    try {
      Optional.ofNullable(units.get(session)).ifPresent(news);
    } catch (RuntimeException | LinkageError failure) {
      Mishaps.note(failure);
    }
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
