package dev.beandeck.connector.notifications;

import dev.beandeck.connector.Outcome;

/** The changes that the database announces to one unit. */
public interface NotificationsMXBean {

  /** Oldest first. Any epoch but the snapshot's reads from the start. */
  EventPage eventsAfter(String epoch, long sequence);

  Outcome probe(String operationId);

  Outcome reregister(String operationId);

  /** JSON: the SQL that installs notification, and the SQL that removes it. */
  String scripts();
}
