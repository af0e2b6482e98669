package dev.beandeck.connector.checks;

import dev.beandeck.connector.unit.StaleEntry;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** One entity's cache as a staleness check needs it. Keys are the provider's own. */
public interface CheckedCache {

  /**
   * Entries that differed from their rows in the first comparison, perhaps only because a commit
   * was in progress.
   */
  interface Suspects {
    /** Compares them again, and if asked invalidates those that are really stale. */
    List<StaleEntry> confirm(boolean repair);
  }

  String entity();

  List<String> blindSpots();

  List<Object> validKeys();

  /** Whether a read of this key would be served from the cache now. */
  boolean holds(Object key);

  Object keyOf(String id);

  /** Spells a key's id as a {@link StaleEntry} does. */
  Function<Object, String> idOfKey();

  /** Empty if all match. A key that has left the cache meanwhile is skipped. */
  Optional<Suspects> compare(List<Object> keys);
}
