package dev.beandeck.connector.unit;

import dev.beandeck.connector.Outcome;
import java.util.List;

/** The shared cache of one entity or collection, or a cache of the application's own. */
public interface CacheMXBean {

  /** The name of the entity, or of an application's cache. */
  String getEntity();

  /** One of {@code entity}, {@code collection} and {@code application}. */
  default String getKind() {
    return "entity";
  }

  /** The ids of each {@link CacheCapability} that it has. Null stands for all. */
  default List<String> getCapabilities() {
    return null;
  }

  String getClassName();

  /** The name of a {@link CacheType}, or null for a cache class of the application's own. */
  String getType();

  int getSize();

  /** Null when entries do not expire by age. */
  Long getExpiryMs();

  /** The time of day, as HH:MM:SS, at which all entries expire, or null. */
  default String getExpiresAt() {
    return null;
  }

  /** How long an entry may go unread before it expires, or null. */
  default Long getIdleMs() {
    return null;
  }

  /**
   * Those of {@code size}, {@code expiry} and {@code entries} that the cache provider does not
   * tell. Their attributes then read 0 or null, which means nothing.
   */
  default List<String> getUnknown() {
    return List.of();
  }

  int getEntries();

  long getHits();

  long getMisses();

  /** Writes that failed on an optimistic lock. */
  default long getLockFailures() {
    return 0;
  }

  default boolean isVersioned() {
    return false;
  }

  /** Those of alwaysRefresh, refreshOnlyIfNewer and disableHits that are on. */
  default List<String> getFlags() {
    return List.of();
  }

  /** The entities that refer to this one. */
  default List<String> getReferrers() {
    return List.of();
  }

  /** The settings that a poll leaves out, as JSON. */
  String getDetails();

  /** Options: those of {@link CacheChange}. */
  Outcome configure(String options, String operationId);

  Inspection inspect(String id);

  Outcome refresh(String id, String operationId);

  Outcome invalidate(String id, String operationId);

  /** The ids are form-encoded and joined by {@code &}. */
  default Outcome invalidateEach(String ids, String operationId) {
    return Outcome.refused("This cache invalidates one id at a time.");
  }

  Outcome invalidateAll(String operationId);

  /** Removes the keys whose objects have been garbage collected. */
  default Outcome dropDeadKeys(String operationId) {
    return Outcome.refused("This cache keeps no keys without their values.");
  }

  /** Compares the cache with the database. Option: {@code repair}. */
  Verification verify(String options);

  /** The same in the background. Options: {@code repair}, {@code sample} and {@code rate}. */
  Outcome startCheck(String options, String operationId);

  /** One page of entries, as JSON. Options: {@code text}, {@code offset} and {@code limit}. */
  String entries(String options);

  /** One entry compared with its row, as JSON. */
  String values(String id);

  /** How soon keys are looked up again, and the heap size of an entry, as JSON. It holds no key. */
  String sizing();
}
