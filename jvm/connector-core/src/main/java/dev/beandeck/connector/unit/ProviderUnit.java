package dev.beandeck.connector.unit;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Outcome;
import java.util.List;
import java.util.Optional;

/** What only the provider can read or do for a whole unit. A method may throw a refusal. */
public interface ProviderUnit {

  /**
   * The results cache of a named query. The entity and the two times may be null, and {@code
   * unknown} is as in {@link CacheMXBean#getUnknown}.
   */
  record QueryCache(
      String query,
      String entity,
      int size,
      Long expiryMs,
      int entries,
      long hits,
      long misses,
      Long idleMs,
      List<String> unknown) {

    /** For a cache of which everything is known, and which has no time to idle. */
    public QueryCache(
        String query, String entity, int size, Long expiryMs, int entries, long hits, long misses) {
      this(query, entity, size, expiryMs, entries, hits, misses, null, List.of());
    }
  }

  /** The holder is null while only readers have the entry. */
  record EntryLock(String entity, String id, String holder, List<String> waiters) {}

  /** Messages exchanged with the caches of other nodes. */
  record Coordination(long sent, long received) {}

  /** Tells which of the provider's own MBeans are this unit's. Their name may hold a password. */
  int sessionHash();

  /** The library that holds the entries and has their settings, unless the provider does itself. */
  default Optional<String> cacheStore() {
    return Optional.empty();
  }

  /** As in {@link UnitMXBean#getStoreIds}. */
  default List<Integer> storeIds() {
    return List.of();
  }

  /** As in {@link UnitMXBean#relations}. */
  default List<JsonObject> relations() {
    return List.of();
  }

  JsonObject details();

  Outcome configure(UnitChange change);

  Outcome clearStatementCache();

  List<QueryCache> queryCaches();

  /** An empty name stands for all. */
  Outcome clearQueryCache(String name);

  Optional<Coordination> coordination();

  /** Those with the most waiters come first. */
  List<EntryLock> locks(int atMost);
}
