package dev.beandeck.connector.oracle;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import dev.beandeck.connector.notifications.Fault;
import java.time.Duration;
import java.util.Optional;
import org.eclipse.persistence.platform.database.oracle.dcn.OracleChangeNotificationListener;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.server.ServerSession;

/**
 * Name this class in the property {@code eclipselink.cache.database-event-listener}, in place of
 * {@code DCN}.
 *
 * <p>It keeps EclipseLink's index of entries by ROWID and its stamping of transactions. It
 * registers by itself, because the inherited way throws on an event without rows, and never notices
 * that a registration has ended.
 */
public final class OracleEventListener extends OracleChangeNotificationListener
    implements ChangeSource {
  private static final String HEARTBEAT_TABLE_PROPERTY = "beandeck.oracle.heartbeat-table";

  private final Duration checkInterval;
  private CachedTables tables;
  private volatile ChangeFeed feed;
  private volatile OracleListener listener;
  private volatile Optional<HeartbeatTable> heartbeatTable = Optional.empty();

  public OracleEventListener() {
    this(Duration.ofSeconds(5));
  }

  OracleEventListener(Duration checkInterval) {
    this.checkInterval = checkInterval;
  }

  @Override
  public synchronized void register(Session session) {
    remove(session);
    // EclipseLink registers again after generating a schema, and the counts go on.
    if (feed == null) {
      heartbeatTable =
          Optional.ofNullable(session.getProperty(HEARTBEAT_TABLE_PROPERTY))
              .map(table -> new HeartbeatTable(table.toString()));
      feed = new ChangeFeed("oracle", heartbeatTable.map(HeartbeatTable::heartbeat).orElse(null));
    }
    try {
      var server = (ServerSession) session;
      tables = new CachedTables(server, feed);
      tables.startIndexing();
      descriptorsByTable = tables.descriptorsByTable();
      feed.connecting(tables.watched());
      listener =
          new OracleListener(
              new OracleRegistration(server, this::setRegister),
              tables,
              heartbeatTable,
              feed,
              checkInterval);
      listener.start();
    } catch (RuntimeException | LinkageError failure) {
      feed.failed(Fault.causedBy(Fault.Code.START_FAILED, null, failure));
    }
  }

  @Override
  public synchronized void remove(Session session) {
    if (listener != null) {
      listener.close();
      listener = null;
    }
    if (tables != null) {
      tables.stopIndexing();
      tables = null;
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
    String user = running().user();
    return Optional.of(
        new Scripts(
            "GRANT CHANGE NOTIFICATION TO "
                + user
                + ";\n"
                + heartbeatTable.map(HeartbeatTable::createSql).orElse(""),
            "REVOKE CHANGE NOTIFICATION FROM "
                + user
                + ";\n"
                + heartbeatTable.map(HeartbeatTable::dropSql).orElse("")));
  }

  OracleListener running() {
    return Optional.ofNullable(listener)
        .orElseThrow(() -> new Refusal("The listener has not started."));
  }
}
