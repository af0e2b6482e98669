package dev.beandeck.connector.postgres;

import java.util.Locale;

/** Statement triggers see all changed rows at once, but each can serve only one event. */
enum TriggerEvent {
  INSERT(4, " referencing new table as new_rows"),
  UPDATE(16, " referencing old table as old_rows new table as new_rows"),
  DELETE(8, " referencing old table as old_rows"),
  TRUNCATE(32, "");

  /** As in pg_trigger.tgtype, for a trigger after the statement. */
  final int type;

  final String transitionTables;

  TriggerEvent(int type, String transitionTables) {
    this.type = type;
    this.transitionTables = transitionTables;
  }

  String triggerName() {
    return "beandeck_" + name().toLowerCase(Locale.ROOT);
  }
}
