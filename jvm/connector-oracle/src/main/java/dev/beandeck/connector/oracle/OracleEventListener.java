package dev.beandeck.connector.oracle;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.Fault;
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
  private static final String HEARTBEAT_TABLE = "beandeck.oracle.heartbeat-table";

  private volatile ChangeFeed feed;
  private volatile Upkeep upkeep;
  private volatile Optional<Pulse> pulse = Optional.empty();

  @Override
  public synchronized void register(Session session) {
    remove(session);
    // EclipseLink registers again after generating a schema, and the counts go on.
    if (feed == null) {
      pulse =
          Optional.ofNullable(session.getProperty(HEARTBEAT_TABLE))
              .map(table -> new Pulse(table.toString()));
      feed = new ChangeFeed("oracle", pulse.map(Pulse::heartbeat).orElse(null));
    }
    try {
      var server = (ServerSession) session;
      var tables = new CachedTables(server, feed);
      descriptorsByTable = tables.descriptorsByTable();
      feed.connecting(tables.watched());
      upkeep = new Upkeep(new Registrar(server, this::setRegister), tables, pulse, feed);
      upkeep.start();
    } catch (RuntimeException | LinkageError failure) {
      feed.failed(Fault.causedBy(Fault.Code.START_FAILED, null, failure));
    }
  }

  @Override
  public synchronized void remove(Session session) {
    if (upkeep != null) {
      upkeep.close();
      upkeep = null;
    }
  }

  @Override
  public ChangeFeed feed() {
    return feed;
  }

  @Override
  public Outcome probe() {
    return running().probe(false);
  }

  @Override
  public Outcome reregister() {
    return running().probe(true);
  }

  @Override
  public Optional<Scripts> scripts() {
    String user = running().user();
    return Optional.of(
        new Scripts(
            "GRANT CHANGE NOTIFICATION TO " + user + ";\n" + pulse.map(Pulse::createSql).orElse(""),
            "REVOKE CHANGE NOTIFICATION FROM "
                + user
                + ";\n"
                + pulse.map(Pulse::dropSql).orElse("")));
  }

  private Upkeep running() {
    return Optional.ofNullable(upkeep)
        .orElseThrow(() -> new Refusal("The listener has not started."));
  }
}
