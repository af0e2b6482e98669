package dev.beandeck.connector.unit;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import java.util.ArrayList;
import java.util.List;

/**
 * A unit's caches for a poll. Their metadata (names and settings) seldom changes and is most of the
 * text, so a reader that has it needs only the counters.
 */
final class CacheReport {

  /**
   * Once the caches that must be iterated hold more than this together, each poll counts only some
   * of them.
   */
  private static final int ENTRIES_PER_POLL = 2_500;

  private static final int MAX_POLLS_BETWEEN_COUNTS = 12;

  private record Metadata(
      String entity,
      String className,
      String type,
      int size,
      Long expiryMs,
      String expiresAt,
      boolean versioned,
      List<String> referrers,
      List<String> flags,
      Long idleMs,
      List<String> unknown,
      String kind,
      List<String> capabilities) {

    static Metadata of(CacheMXBean cache) {
      return new Metadata(
          cache.getEntity(),
          cache.getClassName(),
          cache.getType(),
          cache.getSize(),
          cache.getExpiryMs(),
          cache.getExpiresAt(),
          cache.isVersioned(),
          cache.getReferrers(),
          cache.getFlags(),
          cache.getIdleMs(),
          cache.getUnknown(),
          cache.getKind(),
          cache.getCapabilities());
    }
  }

  private record Row(Metadata metadata, long entries, CacheMXBean cache) {}

  private static final Table<Row> TABLE =
      new Table<Row>()
          .column("entity", row -> row.metadata().entity())
          .column("class", row -> row.metadata().className())
          .column("type", row -> row.metadata().type())
          .column("size", row -> row.metadata().size())
          .column("expiryMs", row -> row.metadata().expiryMs())
          .column("entries", Row::entries)
          .column("hits", row -> row.cache().getHits())
          .column("misses", row -> row.cache().getMisses())
          .column("versioned", row -> row.metadata().versioned())
          .column("referrers", row -> row.metadata().referrers())
          .column("expiresAt", row -> row.metadata().expiresAt())
          .column("lockFailures", row -> row.cache().getLockFailures())
          .column("flags", row -> row.metadata().flags())
          .column("idleMs", row -> row.metadata().idleMs())
          .column("unknown", row -> row.metadata().unknown())
          .column("kind", row -> row.metadata().kind())
          .column("capabilities", row -> row.metadata().capabilities());

  private final List<EntityCacheBean> caches;
  private final Metadata[] knownMetadata;
  private final long[] entries;
  private long revision;
  private long polls;
  private long entriesToIterate;

  CacheReport(List<EntityCacheBean> caches) {
    this.caches = caches;
    this.knownMetadata = new Metadata[caches.size()];
    this.entries = new long[caches.size()];
  }

  /** Adds the whole table, with every cache counted again. */
  synchronized JsonObject addTable(JsonObject snapshot) {
    refresh(1);
    List<Row> rows = new ArrayList<>();
    for (int index = 0; index < entries.length; index++) {
      rows.add(new Row(knownMetadata[index], entries[index], caches.get(index)));
    }
    return snapshot.put("outline", revision).put("caches", TABLE.of(rows));
  }

  /** Adds the columns that change, in the order of the rows. */
  synchronized JsonObject addCounts(JsonObject counters) {
    refresh(Math.min(MAX_POLLS_BETWEEN_COUNTS, 1 + entriesToIterate / ENTRIES_PER_POLL));
    var hits = new long[entries.length];
    var misses = new long[entries.length];
    var lockFailures = new long[entries.length];
    for (int index = 0; index < entries.length; index++) {
      CacheMXBean cache = caches.get(index);
      hits[index] = cache.getHits();
      misses[index] = cache.getMisses();
      lockFailures[index] = cache.getLockFailures();
    }
    var counts =
        new JsonObject()
            .put("entries", entries.clone())
            .put("hits", hits)
            .put("misses", misses)
            .put("lockFailures", lockFailures);
    return counters.put("outline", revision).put("counts", counts);
  }

  /** Of the caches that must be iterated, one in {@code oneIn} is counted. */
  private void refresh(long oneIn) {
    polls++;
    entriesToIterate = 0;
    for (int index = 0; index < entries.length; index++) {
      EntityCacheBean cache = caches.get(index);
      Metadata metadata = Metadata.of(cache);
      boolean changed = !metadata.equals(knownMetadata[index]);
      if (changed) {
        knownMetadata[index] = metadata;
        revision++;
      }
      boolean iterates = cache.iteratesToCount();
      if (changed || !iterates || (polls + index) % oneIn == 0) {
        entries[index] = cache.getEntries();
      }
      entriesToIterate += iterates ? entries[index] : 0;
    }
  }
}
