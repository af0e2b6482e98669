package dev.beandeck.connector.oracle;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import oracle.jdbc.OracleConnection;
import oracle.jdbc.OracleStatement;
import oracle.jdbc.dcn.DatabaseChangeListener;
import oracle.jdbc.dcn.DatabaseChangeRegistration;
import org.eclipse.persistence.queries.DataModifyQuery;
import org.eclipse.persistence.queries.DataReadQuery;
import org.eclipse.persistence.sessions.server.ServerSession;

/**
 * All calls to Oracle. A registration outlives the connection that made it, so no connection is
 * kept.
 */
final class OracleRegistration {
  private static final String OPTION = "beandeck.oracle.option.";
  private static final int TIMEOUT_SECONDS = 5;

  private interface Work {
    void on(OracleConnection connection) throws SQLException;
  }

  private final ServerSession session;
  private final Consumer<DatabaseChangeRegistration> onChange;
  private volatile DatabaseChangeRegistration registration;
  private volatile String user = "<the application's user>";

  OracleRegistration(ServerSession session, Consumer<DatabaseChangeRegistration> onChange) {
    this.session = session;
    this.onChange = onChange;
  }

  /** Null while there is no registration. */
  Long regId() {
    DatabaseChangeRegistration current = registration;
    return current == null ? null : current.getRegId();
  }

  String user() {
    return user;
  }

  void open(DatabaseChangeListener listener, Consumer<SQLException> onFailure) throws SQLException {
    withConnection(
        connection -> {
          user = '"' + connection.getMetaData().getUserName() + '"';
          registration = connection.registerDatabaseChangeNotification(options());
          onChange.accept(registration);
          registration.addListener(listener);
          try {
            registration.addFailureListener(onFailure::accept);
          } catch (LinkageError olderDriver) {
            // The next check finds the same fault, a few seconds later.
          }
        });
  }

  /** A table is registered by running a query on it. */
  void add(String sqlName) throws SQLException {
    withConnection(
        connection -> {
          try (Statement statement = connection.createStatement()) {
            statement.setQueryTimeout(TIMEOUT_SECONDS);
            statement.unwrap(OracleStatement.class).setDatabaseChangeRegistration(registration);
            statement.executeQuery("SELECT ROWID FROM " + sqlName).close();
          }
        });
  }

  /** The tables that the database, rather than the driver, has under this registration. */
  List<String> registeredTables() {
    var query =
        new DataReadQuery(
            "SELECT table_name FROM user_change_notification_regs WHERE regid = " + regId());
    query.setQueryTimeout(TIMEOUT_SECONDS);
    return ((List<?>) session.executeQuery(query))
        .stream().map(row -> String.valueOf(((Map<?, ?>) row).values().iterator().next())).toList();
  }

  void update(String sql) {
    // A client session has a transaction of its own, whatever the pool's setting for auto-commit.
    var client = session.acquireClientSession();
    try {
      var query = new DataModifyQuery(sql);
      query.setQueryTimeout(TIMEOUT_SECONDS);
      client.beginTransaction();
      try {
        client.executeQuery(query);
        client.commitTransaction();
      } finally {
        if (client.isInTransaction()) {
          client.rollbackTransaction();
        }
      }
    } finally {
      client.release();
    }
  }

  /** Oracle keeps a registration that is not taken back, and goes on trying to call it. */
  void close() {
    DatabaseChangeRegistration old = registration;
    registration = null;
    onChange.accept(null);
    try {
      if (old != null) {
        withConnection(connection -> connection.unregisterDatabaseChangeNotification(old));
      }
    } catch (SQLException | RuntimeException goneAlready) {
      // The usual reason for closing is that the database has dropped it, or is down.
    }
  }

  private Properties options() {
    var options = new Properties();
    options.setProperty(OracleConnection.DCN_NOTIFY_ROWIDS, "true");
    Map<?, ?> properties = session.getProperties();
    properties.forEach(
        (name, value) -> {
          if (name instanceof String text && text.startsWith(OPTION)) {
            options.setProperty(text.substring(OPTION.length()), String.valueOf(value));
          }
        });
    return options;
  }

  private void withConnection(Work work) throws SQLException {
    try (var borrowed = (Connection) session.getLogin().connectToDatasource(null, session)) {
      work.on(
          session.getServerPlatform().unwrapConnection(borrowed).unwrap(OracleConnection.class));
    }
  }
}
