package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.eclipselink.notifications.EntityTables;
import dev.beandeck.connector.eclipselink.notifications.OwnWriteTracker;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.WorkInProgress;
import dev.beandeck.connector.postgres.ConnectionSource;
import dev.beandeck.connector.postgres.Connections;
import dev.beandeck.connector.postgres.PostgresChangeSource;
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

  private final PostgresChangeSource source = new PostgresChangeSource();
  private final WorkInProgress queries = new WorkInProgress();
  private final WorkInProgress contexts = new WorkInProgress();

  private OwnWriteTracker tracker;

  @Override
  public void initialize(ClassDescriptor descriptor, AbstractSession session) {
    // Descriptors are read at registration, when their tables and inheritance are complete.
  }

  @Override
  public synchronized void register(Session session) {
    remove(session);
    source
        .start(
            () -> new EntityTables((ServerSession) session),
            () -> connectionsOf((ServerSession) session),
            List.of(queries, contexts))
        .ifPresent(
            tables -> {
              tracker = new OwnWriteTracker(tables, source, contexts);
              session.getEventManager().addListener(tracker);
            });
  }

  @Override
  public synchronized void remove(Session session) {
    if (tracker != null) {
      session.getEventManager().removeListener(tracker);
      tracker = null;
    }
    source.close();
  }

  @Override
  public ChangeFeed feed() {
    return source.feed();
  }

  @Override
  public Outcome probe() {
    return source.probe();
  }

  @Override
  public Outcome reregister() {
    return source.reregister();
  }

  @Override
  public Optional<Scripts> scripts() {
    return source.scripts();
  }

  /**
   * Counted by the connector's profiler, because only a profiler sees the end of a query that
   * fails.
   */
  WorkInProgress queries() {
    return queries;
  }

  private static Connections connectionsOf(ServerSession session) {
    if (!session.getPlatform().isPostgreSQL()) {
      throw new Refusal("The unit's database is not PostgreSQL.");
    }
    DatasourceLogin login = session.getLogin();
    // Without a data source this opens a new connection, outside EclipseLink's pools.
    ConnectionSource application = () -> (Connection) login.connectToDatasource(null, session);
    return login.getConnector() instanceof JNDIConnector connector
        ? Connections.pooled(application, connector.getDataSource())
        : Connections.unpooled(application);
  }
}
