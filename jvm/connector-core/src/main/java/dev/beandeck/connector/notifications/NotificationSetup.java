package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Outcome;

/** What an admin can change about a unit's notification while it runs. Methods throw refusals. */
public interface NotificationSetup {
  /** The {@code notificationSetup} field of a unit's snapshot. */
  JsonObject describe();

  /**
   * Asks the database what a method lacks, and changes nothing.
   *
   * @param furtherTables a list as for {@link #tie}, to be checked besides the unit's own
   */
  JsonObject readiness(String method, String furtherTables);

  /** The method may be {@code off}. */
  Outcome switchTo(String method);

  /** The tables are separated by commas. With none, the cache is no longer tied. */
  Outcome tie(String cache, String tables);
}
