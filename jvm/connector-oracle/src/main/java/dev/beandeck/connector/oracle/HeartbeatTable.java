package dev.beandeck.connector.oracle;

import dev.beandeck.connector.notifications.Heartbeat;

/**
 * A table of one row that every node updates and registers. Oracle announces only changes to
 * tables, so there is no other way to send a heartbeat.
 */
record HeartbeatTable(String name, Heartbeat heartbeat) {
  HeartbeatTable(String name) {
    this(name, new Heartbeat());
  }

  String updateSql() {
    return "UPDATE " + name + " SET beat = 1 - beat";
  }

  String createSql() {
    return "CREATE TABLE %1$s (beat NUMBER(1) NOT NULL);\nINSERT INTO %1$s VALUES (0);\nCOMMIT;\n"
        .formatted(name);
  }

  String dropSql() {
    return "DROP TABLE " + name + ";\n";
  }
}
