package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.Deliveries;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Heartbeat;
import dev.beandeck.connector.notifications.OwnWrites;
import dev.beandeck.connector.notifications.WorkInProgress;
import dev.beandeck.connector.postgres.ConnectionSource;
import dev.beandeck.connector.postgres.Connections;
import dev.beandeck.connector.postgres.DedicatedConnections;
import dev.beandeck.connector.postgres.PostgresListener;
import java.sql.Connection;
import java.util.List;
import java.util.Optional;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.platform.database.events.DatabaseEventListener;
import org.eclipse.persistence.sessions.DatasourceLogin;
import org.eclipse.persistence.sessions.JNDIConnector;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.server.ServerSession;

/**
 * Invalidates cached entities when their rows change in PostgreSQL, whoever changed them. Name this
 * class in the property {@code eclipselink.cache.database-event-listener}.
 */
public final class PostgresEventListener implements DatabaseEventListener, ChangeSource {

  private final Heartbeat heartbeat = new Heartbeat();
  private final ChangeFeed feed = new ChangeFeed("postgresql", heartbeat);
  private final WorkInProgress queries = new WorkInProgress();
  private final WorkInProgress contexts = new WorkInProgress();
  private volatile PostgresListener listener;
  private OwnWriteTracker tracker;

  @Override
  public void initialize(ClassDescriptor descriptor, AbstractSession session) {
    // Descriptors are read at registration, when their tables and inheritance are complete.
  }

  @Override
  public synchronized void register(Session session) {
    remove(session);
    try {
      start((ServerSession) session);
    } catch (RuntimeException | LinkageError failure) {
      feed.failed(Fault.causedBy(Fault.Code.START_FAILED, null, failure));
    }
  }

  @Override
  public synchronized void remove(Session session) {
    if (listener != null) {
      session.getEventManager().removeListener(tracker);
      listener.close();
      listener = null;
    }
  }

  @Override
  public ChangeFeed feed() {
    return feed;
  }

  @Override
  public Outcome probe() {
    return running().probe();
  }

  @Override
  public Outcome reregister() {
    return running().reregister();
  }

  @Override
  public Optional<Scripts> scripts() {
    return running().scripts();
  }

  /** Counted by the profiler's tap, which alone sees a query end however it ends. */
  WorkInProgress queries() {
    return queries;
  }

  private PostgresListener running() {
    return Optional.ofNullable(listener)
        .orElseThrow(() -> new Refusal("The listener has not started."));
  }

  private void start(ServerSession session) {
    var tables = new EntityTables(session);
    if (!session.getPlatform().isPostgreSQL()) {
      feed.connecting(tables.watched());
      throw new Refusal("The unit's database is not PostgreSQL.");
    }
    var ownWrites = new OwnWrites();
    var deliveries = new Deliveries(tables, ownWrites, List.of(queries, contexts), feed);
    tracker = new OwnWriteTracker(tables, ownWrites, contexts);
    listener =
        new PostgresListener(connectionsOf(session), tables.watched(), deliveries, heartbeat, feed);
    session.getEventManager().addListener(tracker);
    listener.start();
  }

  private static Connections connectionsOf(ServerSession session) {
    DatasourceLogin login = session.getLogin();
    // Without a data source this opens a new connection, outside EclipseLink's pools.
    ConnectionSource application = () -> (Connection) login.connectToDatasource(null, session);
    return new Connections(
        application,
        login.getConnector() instanceof JNDIConnector connector
            ? Optional.ofNullable(connector.getDataSource()).flatMap(DedicatedConnections::beside)
            : Optional.of(application));
  }
}
