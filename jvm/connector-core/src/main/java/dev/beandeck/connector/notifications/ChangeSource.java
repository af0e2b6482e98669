package dev.beandeck.connector.notifications;

import dev.beandeck.connector.Outcome;
import java.util.Optional;

/** A listener for database changes, as its bean sees it. A method may throw a refusal. */
public interface ChangeSource {

  /** What a DBA runs to set notification up, and to take it away again. */
  record Scripts(String install, String remove) {}

  ChangeFeed feed();

  /**
   * Checks the source now and updates the feed. The outcome is applied even if it finds a fault.
   */
  Outcome probe();

  /**
   * Repairs what it can and invalidates what may have been missed. Counts the registered tables.
   */
  Outcome reregister();

  /** Empty where there is nothing to install. Runs no SQL. */
  default Optional<Scripts> scripts() {
    return Optional.empty();
  }

  /** False while notification is turned off. There is a feed only once it has been on. */
  default boolean isOn() {
    return true;
  }

  /** Empty for a source that only the unit's own configuration turns on. */
  default Optional<NotificationSetup> setup() {
    return Optional.empty();
  }
}
