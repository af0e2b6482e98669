package dev.beandeck.connector.caches.application;

import java.util.Collection;
import java.util.Optional;

/** Removes entries from a cache. Each answer is the number of entries, where that is known. */
public interface Eviction {

  /** Why single keys cannot be evicted. */
  default Optional<String> whyNotEvict() {
    return Optional.empty();
  }

  default Optional<String> whyNotClear() {
    return Optional.empty();
  }

  /** Whether an id can be passed as the key, whatever type the application's keys have. */
  default boolean takesText() {
    return false;
  }

  Optional<Long> evict(Collection<Object> keys);

  Optional<Long> clear();
}
