package dev.beandeck.connector.oracle;

import dev.beandeck.connector.notifications.Heartbeat;

/**
 * A table of one row that every node updates and registers. Oracle announces only changes to
 * tables, so there is no other way to send a heartbeat.
 */
record Pulse(String table, Heartbeat heartbeat) {
  Pulse(String table) {
    this(table, new Heartbeat());
  }

  String beatSql() {
    return "UPDATE " + table + " SET beat = 1 - beat";
  }

  String createSql() {
    return "CREATE TABLE %1$s (beat NUMBER(1) NOT NULL);\nINSERT INTO %1$s VALUES (0);\nCOMMIT;\n"
        .formatted(table);
  }

  String dropSql() {
    return "DROP TABLE " + table + ";\n";
  }
}
