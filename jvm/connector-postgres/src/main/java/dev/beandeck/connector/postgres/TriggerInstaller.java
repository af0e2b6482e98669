package dev.beandeck.connector.postgres;

import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.WatchedTable;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * Installs or repairs one relation's triggers. Only what is wrong is changed, so a restart locks no
 * table, and an application without the privilege can use triggers that its DBA installed.
 *
 * @param enabling whether to turn on a trigger that somebody has turned off
 */
record TriggerInstaller(Relation relation, Set<String> columns, boolean enabling) {

  /**
   * "beandeck" in ASCII. Nodes that start together install one at a time under this advisory lock.
   */
  private static final long INSTALL_LOCK = 0x6265616e6465636bL;

  /** Known beforehand, so that the server's log does not fill with statements bound to fail. */
  List<Fault> missingPrivileges() {
    List<Fault> missing = new ArrayList<>();
    Relation.Rights rights = relation.rights();
    Relation.Function function = relation.function();
    if (!rights.useSchema()) {
      missing.add(lacks("USAGE", relation.schema()));
    }
    if (needsFunction() && !rights.createInSchema()) {
      missing.add(lacks("CREATE", relation.schema()));
    }
    if (function != null && !function.unmodified() && !function.owned()) {
      missing.add(lacks("OWNER", relation.functionName()));
    }
    if (!brokenTriggers().isEmpty() && !rights.trigger()) {
      missing.add(lacks("TRIGGER", relation.name()));
    }
    if (!brokenTriggers().isEmpty() && function != null && !function.executable()) {
      missing.add(lacks("EXECUTE", relation.functionName()));
    }
    return missing;
  }

  boolean hasWork() {
    return relation.isTable() && (needsFunction() || !brokenTriggers().isEmpty());
  }

  /**
   * Reads the catalog again once it has the lock, as another node may have done the work meanwhile.
   */
  void install(Connection connection, WatchedTable table, boolean tenantSchemas)
      throws SQLException {
    takeTurn(connection);
    for (Relation now : Catalog.read(connection, List.of(table), tenantSchemas).get(0).members()) {
      if (now.oid() == relation.oid()) {
        new TriggerInstaller(now, columns, enabling).write(connection);
      }
    }
  }

  /** Begins a transaction in which only this node changes triggers. */
  static void takeTurn(Connection connection) throws SQLException {
    Jdbc.execute(connection, "set transaction isolation level read committed");
    // The application's writes queue behind a statement that waits for the table.
    Jdbc.execute(connection, "set local lock_timeout = '1s'");
    Jdbc.execute(connection, "select pg_advisory_xact_lock(" + INSTALL_LOCK + ")");
  }

  private void write(Connection connection) throws SQLException {
    if (needsFunction()) {
      Jdbc.execute(connection, TriggerSql.createFunction(relation));
    }
    for (TriggerEvent event : brokenTriggers()) {
      // Replacing a trigger also turns it on, which unlike ALTER TABLE takes no ownership.
      Jdbc.execute(connection, TriggerSql.createTrigger(relation, event, columns));
      if (relation.rights().owns()) {
        Jdbc.execute(connection, TriggerSql.enable(relation, event));
      }
    }
  }

  private boolean needsFunction() {
    return relation.function() == null || !relation.function().unmodified();
  }

  private List<TriggerEvent> brokenTriggers() {
    return Arrays.stream(TriggerEvent.values())
        .filter(event -> isOff(event) ? enabling : !relation.isIntact(event, columns))
        .toList();
  }

  private boolean isOff(TriggerEvent event) {
    return relation.trigger(event) != null && !relation.trigger(event).enabled();
  }

  private static Fault lacks(String privilege, String subject) {
    return Fault.of(Code.PRIVILEGE_MISSING, subject, privilege);
  }
}
