package dev.beandeck.connector.unit;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import java.util.ArrayList;
import java.util.List;

/**
 * A unit's caches for a poll. Their names and settings, the outline, seldom change and are most of
 * the text, so a reader that has them needs only the counts.
 */
final class CacheFigures {

  /** Caches that are counted by walking them take turns, once they hold more than this together. */
  private static final int ENTRIES_PER_POLL = 2_500;

  private static final int LONGEST_TURN_POLLS = 12;

  private record Outline(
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
      List<String> unknown) {

    static Outline of(CacheMXBean cache) {
      return new Outline(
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
          cache.getUnknown());
    }
  }

  private record Row(Outline outline, long entries, CacheMXBean cache) {}

  private static final Table<Row> TABLE =
      new Table<Row>()
          .column("entity", row -> row.outline().entity())
          .column("class", row -> row.outline().className())
          .column("type", row -> row.outline().type())
          .column("size", row -> row.outline().size())
          .column("expiryMs", row -> row.outline().expiryMs())
          .column("entries", Row::entries)
          .column("hits", row -> row.cache().getHits())
          .column("misses", row -> row.cache().getMisses())
          .column("versioned", row -> row.outline().versioned())
          .column("referrers", row -> row.outline().referrers())
          .column("expiresAt", row -> row.outline().expiresAt())
          .column("lockFailures", row -> row.cache().getLockFailures())
          .column("flags", row -> row.outline().flags())
          .column("idleMs", row -> row.outline().idleMs())
          .column("unknown", row -> row.outline().unknown());

  private final List<CacheMXBean> caches;
  private final Outline[] outlines;
  private final long[] entries;
  private long revision;
  private long polls;
  private long entriesToWalk;

  CacheFigures(List<CacheMXBean> caches) {
    this.caches = caches;
    this.outlines = new Outline[caches.size()];
    this.entries = new long[caches.size()];
  }

  /** Adds the whole table, with every cache counted afresh. */
  synchronized JsonObject addTable(JsonObject snapshot) {
    refresh(1);
    List<Row> rows = new ArrayList<>();
    for (int place = 0; place < entries.length; place++) {
      rows.add(new Row(outlines[place], entries[place], caches.get(place)));
    }
    return snapshot.put("outline", revision).put("caches", TABLE.of(rows));
  }

  /** Adds the columns that move, in the order of the table's rows. */
  synchronized JsonObject addCounts(JsonObject brief) {
    refresh(Math.min(LONGEST_TURN_POLLS, 1 + entriesToWalk / ENTRIES_PER_POLL));
    var hits = new long[entries.length];
    var misses = new long[entries.length];
    var lockFailures = new long[entries.length];
    for (int place = 0; place < entries.length; place++) {
      CacheMXBean cache = caches.get(place);
      hits[place] = cache.getHits();
      misses[place] = cache.getMisses();
      lockFailures[place] = cache.getLockFailures();
    }
    var counts =
        new JsonObject()
            .put("entries", entries.clone())
            .put("hits", hits)
            .put("misses", misses)
            .put("lockFailures", lockFailures);
    return brief.put("outline", revision).put("counts", counts);
  }

  /** Of the caches that have to be walked, one in so many is counted. */
  private void refresh(long oneIn) {
    polls++;
    entriesToWalk = 0;
    for (int place = 0; place < entries.length; place++) {
      CacheMXBean cache = caches.get(place);
      Outline outline = Outline.of(cache);
      boolean changed = !outline.equals(outlines[place]);
      if (changed) {
        outlines[place] = outline;
        revision++;
      }
      boolean walks = cache instanceof TicketedCache own && own.walksToCount();
      if (changed || !walks || (polls + place) % oneIn == 0) {
        entries[place] = cache.getEntries();
      }
      entriesToWalk += walks ? entries[place] : 0;
    }
  }
}
