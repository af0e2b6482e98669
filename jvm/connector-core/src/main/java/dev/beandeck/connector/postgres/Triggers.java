package dev.beandeck.connector.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.WatchedTable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Locale;

/**
 * Installs the triggers that announce changes. Only what is missing is created, so a restart locks
 * no table, and an application without the privilege can use triggers that its DBA installed. Names
 * travel as parameters and are quoted by the server.
 */
final class Triggers {

  /** "beandeck" in ASCII. Nodes that start together take turns under this advisory lock. */
  private static final long INSTALL_LOCK = 0x6265616e6465636bL;

  /** Statement triggers see all changed rows at once, but each can serve only one event. */
  private enum Event {
    INSERT("referencing new table as new_rows"),
    UPDATE("referencing old table as old_rows new table as new_rows"),
    DELETE("referencing old table as old_rows"),
    TRUNCATE("");

    final String transitionTables;

    Event(String transitionTables) {
      this.transitionTables = transitionTables;
    }
  }

  private final Connection connection;

  Triggers(Connection connection) {
    this.connection = connection;
  }

  /** Returns the table's oid, by which its notices name it. */
  long install(WatchedTable table) throws SQLException {
    connection.setAutoCommit(false);
    try {
      // The application's writes queue behind a statement that waits for the table.
      execute("set transaction isolation level read committed; set local lock_timeout = '2s'");
      execute("select pg_advisory_xact_lock(" + INSTALL_LOCK + ")");
      String oid = select("select to_regclass(?)::oid", table.sqlName());
      if (oid == null) {
        throw new Refusal("The table " + table.sqlName() + " does not exist.");
      }
      String function = installFunctionBeside(oid);
      for (Event event : Event.values()) {
        installTrigger(event, oid, function, table.sqlKeyColumn());
      }
      connection.commit();
      return Long.parseLong(oid);
    } catch (SQLException | RuntimeException failure) {
      connection.rollback();
      throw failure;
    }
  }

  private String installFunctionBeside(String oid) throws SQLException {
    String function =
        select(
            "select relnamespace::regnamespace || '.beandeck_notify' from pg_class"
                + " where oid = ?::oid",
            oid);
    if (select("select to_regprocedure(? || '()')", function) == null) {
      execute(
          select(
              "select format('create function %s() returns trigger language plpgsql as %L', ?, ?)",
              function, functionBody()));
    }
    return function;
  }

  private void installTrigger(Event event, String oid, String function, String keyColumn)
      throws SQLException {
    String name = "beandeck_" + event.name().toLowerCase(Locale.ROOT);
    String enabled =
        select("select tgenabled from pg_trigger where tgrelid = ?::oid and tgname = ?", oid, name);
    if (enabled == null) {
      execute(
          select(
              "select format('create trigger %I after %s on %s %s for each statement"
                  + " execute function %s(%L)', ?, ?, ?::oid::regclass, ?, ?,"
                  + " coalesce((parse_ident(?))[1], ''))",
              name, event.name(), oid, event.transitionTables, function, keyColumn));
    } else if (!enabled.equals("O") && !enabled.equals("A")) {
      throw new Refusal("The trigger " + name + " is disabled.");
    }
  }

  /** The first value of the first row, or null. */
  private String select(String sql, String... parameters) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setString(i + 1, parameters[i]);
      }
      try (ResultSet rows = statement.executeQuery()) {
        return rows.next() ? rows.getString(1) : null;
      }
    }
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private static String functionBody() {
    try (InputStream body = Triggers.class.getResourceAsStream("beandeck_notify.sql")) {
      return new String(body.readAllBytes(), UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
