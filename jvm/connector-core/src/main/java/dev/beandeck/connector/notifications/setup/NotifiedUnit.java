package dev.beandeck.connector.notifications.setup;

import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.OwnWrites;
import dev.beandeck.connector.notifications.WorkInProgress;
import java.util.List;

/** What change notification needs from a provider's unit. A method may throw a refusal. */
public interface NotifiedUnit {
  /** {@code postgresql}, {@code mysql}, which includes MariaDB, or null for any other. */
  String database();

  Invalidator cache();

  Connections connections();

  /**
   * Counts, until the listener stops, what may put an old row in the cache after its invalidation.
   */
  default List<WorkInProgress> startCountingWork() {
    return List.of();
  }

  /** A provider that can tell its own writes records them from now on, so that they are skipped. */
  default void listenerStarted(OwnWrites ownWrites, OwnWrites.Senders senders) {}

  default void listenerStopped() {}
}
