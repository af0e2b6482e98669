package dev.beandeck.connector.notifications;

/** Why cached objects were invalidated. */
public enum Operation {
  INSERT,
  UPDATE,
  DELETE,
  TRUNCATE,
  /** The table's columns or partitions changed, or another table took its name. */
  ALTER,
  DROP,
  /** Changes may have been missed, as while the connection was lost or a trigger was off. */
  RESYNC
}
