package dev.beandeck.connector.notifications;

import dev.beandeck.connector.Outcome;

/** The changes that the database announces to one unit. */
public interface NotificationsMXBean {

  /** Oldest first. Any epoch but the snapshot's reads from the start. */
  EventPage eventsAfter(String epoch, long sequence);

  /** The same, but only the newest, up to the limit. */
  EventPage latestEventsAfter(String epoch, long sequence, int limit);

  /** JSON: what comparing a sample of each entity's entries with their rows has found. */
  String freshness();

  /** JSON: what the database lacks. Options: {@code method} and {@code tables}. */
  String readiness(String options);

  /** Turns notification on or off, or changes its method. Option: {@code method}. */
  Outcome configure(String options, String operationId);

  /** Clears an application cache at each change. Options: {@code cache} and {@code tables}. */
  Outcome tie(String options, String operationId);

  Outcome probe(String operationId);

  Outcome reregister(String operationId);

  /** JSON: the SQL that installs notification, and the SQL that removes it. */
  String scripts();
}
