package dev.beandeck.connector.eclipselink.notifications;

import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import dev.beandeck.connector.jdbc.ConnectionSource;
import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.OwnWrites;
import dev.beandeck.connector.notifications.WorkInProgress;
import dev.beandeck.connector.notifications.setup.NotifiedUnit;
import dev.beandeck.connector.notifications.setup.UnitNotifications;
import java.sql.Connection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.eclipse.persistence.internal.databaseaccess.DatabasePlatform;
import org.eclipse.persistence.platform.database.MySQLPlatform;
import org.eclipse.persistence.sessions.DatasourceLogin;
import org.eclipse.persistence.sessions.DefaultConnector;
import org.eclipse.persistence.sessions.JNDIConnector;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.server.ServerSession;

/** Change notification for one session: its tables, its connections and its own writes. */
public final class SessionNotifications implements NotifiedUnit {

  private final ServerSession session;
  private final UnitNotifications source = new UnitNotifications(this);
  private volatile WorkInProgress queries;
  private WorkInProgress contexts;
  private OwnWriteTracker tracker;

  public SessionNotifications(ServerSession session) {
    this.session = session;
  }

  public UnitNotifications source() {
    return source;
  }

  /** Starts with the method that the unit's properties name, or else with this one. */
  public void start(String defaultMethod) {
    source.start(
        session.getProperty(UnitNotifications.PROPERTY) instanceof String named && !named.isBlank()
            ? named.strip()
            : defaultMethod);
  }

  /**
   * Counted by the connector's profiler, because only a profiler sees the end of a query that
   * fails. Null while the unit does not listen.
   */
  public WorkInProgress queries() {
    return queries;
  }

  @Override
  public String database() {
    DatabasePlatform platform = session.getPlatform();
    return platform.isPostgreSQL()
        ? "postgresql"
        : platform instanceof MySQLPlatform ? "mysql" : null;
  }

  @Override
  public Invalidator cache() {
    return new EntityTables(session);
  }

  @Override
  public Connections connections() {
    DatasourceLogin login = session.getLogin();
    // Without a data source this opens a new connection, outside EclipseLink's pools.
    ConnectionSource application = () -> (Connection) login.connectToDatasource(null, session);
    return login.getConnector() instanceof JNDIConnector connector
        ? Connections.pooled(application, connector.getDataSource())
        : Connections.unpooled(application, this::driverLogin);
  }

  @Override
  public List<WorkInProgress> startCountingWork() {
    queries = new WorkInProgress();
    contexts = new WorkInProgress();
    return List.of(queries, contexts);
  }

  @Override
  public void listenerStarted(OwnWrites ownWrites, OwnWrites.Senders senders) {
    tracker = new OwnWriteTracker(new EntityTables(session), ownWrites, senders, contexts);
    session.getEventManager().addListener(tracker);
  }

  @Override
  public void listenerStopped() {
    queries = null;
    if (tracker != null) {
      session.getEventManager().removeListener(tracker);
      tracker = null;
    }
  }

  /** EclipseLink keeps the password encrypted, and decrypts it only for a connector. */
  private Login driverLogin() {
    Map<String, String> properties = new HashMap<>();
    DatasourceLogin copy = EclipseLinkVersions.get(session.getLogin(), "clone");
    copy.setConnector(
        new DefaultConnector() {
          @Override
          public Connection connect(Properties given, Session unused) {
            given
                .stringPropertyNames()
                .forEach(name -> properties.put(name, given.getProperty(name)));
            return null;
          }
        });
    copy.connectToDatasource(null, session);
    return new Login(
        session.getLogin().getConnector() instanceof DefaultConnector driver
            ? driver.getConnectionString()
            : null,
        properties);
  }
}
