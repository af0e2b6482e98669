package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.postgres.ConnectionSource;
import dev.beandeck.connector.postgres.DedicatedConnections;
import dev.beandeck.connector.postgres.PostgresListener;
import java.lang.System.Logger.Level;
import java.sql.Connection;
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
public final class PostgresEventListener implements DatabaseEventListener {

  private static final System.Logger LOG = System.getLogger(PostgresEventListener.class.getName());

  private final ChangeFeed feed = new ChangeFeed("postgresql");
  private PostgresListener listener;

  @Override
  public void initialize(ClassDescriptor descriptor, AbstractSession session) {
    // Descriptors are read at registration, when their tables and inheritance are complete.
  }

  @Override
  public synchronized void register(Session session) {
    remove(session);
    try {
      listener = listenerFor((ServerSession) session);
      listener.start();
    } catch (RuntimeException | LinkageError failure) {
      String reason = Refusal.reasonFor(failure);
      feed.failed(reason);
      LOG.log(Level.WARNING, "Cannot listen for database changes: {0}", reason);
    }
  }

  @Override
  public synchronized void remove(Session session) {
    if (listener != null) {
      listener.close();
      listener = null;
    }
  }

  ChangeFeed feed() {
    return feed;
  }

  private PostgresListener listenerFor(ServerSession session) {
    if (!session.getPlatform().isPostgreSQL()) {
      throw new Refusal("The unit's database is not PostgreSQL.");
    }
    var tables = new EntityTables(new Entities(session));
    return new PostgresListener(connectionsOf(session), tables.watched(), tables, feed);
  }

  private static PostgresListener.Connections connectionsOf(ServerSession session) {
    DatasourceLogin login = session.getLogin();
    // Without a data source this opens a new connection, outside EclipseLink's pools.
    ConnectionSource application = () -> (Connection) login.connectToDatasource(null, session);
    ConnectionSource dedicated =
        login.getConnector() instanceof JNDIConnector connector && connector.getDataSource() != null
            ? DedicatedConnections.beside(connector.getDataSource())
            : application;
    return new PostgresListener.Connections(application, dedicated);
  }
}
