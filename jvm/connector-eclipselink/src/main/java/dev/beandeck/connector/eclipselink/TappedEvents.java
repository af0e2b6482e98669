package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Mishaps;
import java.util.List;
import org.eclipse.persistence.queries.Call;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.SessionEventListener;
import org.eclipse.persistence.sessions.SessionEventManager;
import org.eclipse.persistence.sessions.server.ServerSession;

/**
 * A server session's event manager, whose client sessions and units of work tell the connector
 * directly. For a listener, every entity manager would copy two lists and raise all its events,
 * which is a twentieth of a cached {@code find}. The application's listeners hear all as before.
 */
@SuppressWarnings("serial") // A session's event manager is transient.
final class TappedEvents extends SessionEventManager {

  private final SessionEventManager replaced;
  private final SessionEventListener connector;
  private final WatchedUnit unit;

  private TappedEvents(ServerSession session, SessionEventListener connector, WatchedUnit unit) {
    super(session);
    replaced = session.getEventManager();
    setListeners(replaced.getListeners());
    this.connector = connector;
    this.unit = unit;
  }

  /**
   * Leaves an event manager of the application's own kind, under which the listener does it all.
   */
  static void install(ServerSession session, SessionEventListener connector, WatchedUnit unit) {
    if (session.getEventManager().getClass() == SessionEventManager.class) {
      session.setEventManager(new TappedEvents(session, connector, unit));
    }
  }

  @SuppressWarnings("ReferenceEquality")
  static void remove(ServerSession session, WatchedUnit unit) {
    if (session.getEventManager() instanceof TappedEvents tapped && tapped.unit == unit) {
      SessionEventManager stock = tapped.replaced;
      List<SessionEventListener> before = List.copyOf(stock.getListeners());
      List<SessionEventListener> now = List.copyOf(tapped.getListeners());
      before.stream().filter(listener -> !now.contains(listener)).forEach(stock::removeListener);
      now.stream().filter(listener -> !before.contains(listener)).forEach(stock::addListener);
      session.setEventManager(stock);
    }
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public SessionEventManager clone(Session client) {
    var events = new OfClient(client, unit);
    List<SessionEventListener> all = getListeners();
    if (all.size() != 1 || all.get(0) != connector) {
      events.getListeners().addAll(all);
      events.getListeners().remove(connector);
    }
    return events;
  }

  /** A client session's, and that of each of its units of work. */
  private static final class OfClient extends SessionEventManager {

    private final WatchedUnit unit;
    private InFlight.Generation joined;

    OfClient(Session client, WatchedUnit unit) {
      super(client);
      this.unit = unit;
    }

    @Override
    public SessionEventManager clone(Session unitOfWork) {
      var events = new OfClient(unitOfWork, unit);
      if (hasListeners()) {
        events.getListeners().addAll(getListeners());
      }
      return events;
    }

    @Override
    public void postAcquireClientSession() {
      try {
        unit.keepCounting();
      } catch (RuntimeException | LinkageError failure) {
        Mishaps.note(failure);
      }
      super.postAcquireClientSession();
    }

    @Override
    public void postAcquireUnitOfWork() {
      try {
        joined = unit.contexts().join();
      } catch (RuntimeException | LinkageError failure) {
        Mishaps.note(failure);
      }
      super.postAcquireUnitOfWork();
    }

    @Override
    public void postReleaseUnitOfWork() {
      if (joined != null) {
        joined.leave();
        joined = null;
      }
      super.postReleaseUnitOfWork();
    }

    @Override
    public void preExecuteCall(Call call) {
      super.preExecuteCall(call);
      try {
        unit.calls().started();
      } catch (RuntimeException | LinkageError failure) {
        Mishaps.note(failure);
      }
    }

    @Override
    public void postExecuteCall(Call call, Object result) {
      try {
        unit.calls().ended(call);
      } catch (RuntimeException | LinkageError failure) {
        Mishaps.note(failure);
      }
      super.postExecuteCall(call, result);
    }
  }
}
