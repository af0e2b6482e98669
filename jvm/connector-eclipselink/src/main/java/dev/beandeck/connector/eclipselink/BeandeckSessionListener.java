package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Refusal;
import java.lang.System.Logger.Level;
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

  private volatile WatchedUnit unit;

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
    WatchedUnit watched = unit;
    if (watched != null) {
      watched.keepCounting();
    }
  }

  @Override
  public synchronized void preLogout(SessionEvent event) {
    if (unit != null) {
      unit.close();
      unit = null;
    }
  }

  private synchronized void watch(ServerSession session) {
    if (unit != null) {
      return;
    }
    try {
      unit = new WatchedUnit(session);
    } catch (RuntimeException | LinkageError failure) {
      LOG.log(Level.WARNING, "Cannot watch a persistence unit: {0}", Refusal.reasonFor(failure));
    }
  }
}
