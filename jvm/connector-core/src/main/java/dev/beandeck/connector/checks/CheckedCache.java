package dev.beandeck.connector.checks;

import dev.beandeck.connector.unit.StaleEntry;
import java.util.List;
import java.util.Optional;

/** One entity's cache as a staleness check needs it. Keys are the provider's own. */
public interface CheckedCache {

  /** Entries that differed from their rows at first sight, perhaps only as a commit was landing. */
  interface Suspects {
    /** Looks again, and if asked invalidates those that are really stale. */
    List<StaleEntry> confirm(boolean repair);
  }

  String entity();

  List<String> blindSpots();

  List<Object> validKeys();

  /** Empty if all match. A key that has left the cache meanwhile is passed over. */
  Optional<Suspects> compare(List<Object> keys);
}
