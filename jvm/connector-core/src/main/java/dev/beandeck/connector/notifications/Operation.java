package dev.beandeck.connector.notifications;

/** Why cached objects were invalidated. */
public enum Operation {
  INSERT,
  UPDATE,
  DELETE,
  TRUNCATE,
  /** Changes may have been missed while the connection was lost. */
  RESYNC
}
