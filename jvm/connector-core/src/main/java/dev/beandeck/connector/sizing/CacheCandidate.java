package dev.beandeck.connector.sizing;

import dev.beandeck.connector.JsonObject;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;

/** Watches the lookups of an entity that has no cache, to tell what a cache would do for it. */
public final class CacheCandidate implements AutoCloseable {

  /** The first few objects are measured, and then one in so many. */
  private static final int FIRST_MEASURED = 32;

  private static final int MEASURED_ONE_IN = 1_024;

  /** What a provider keeps beside each cached object: its key, its lock and its times. */
  private static final int ENTRY_OVERHEAD = HeapEstimate.MAP_ENTRY + 100;

  private final ReuseSampler sampler = new ReuseSampler(() -> Long.MAX_VALUE, () -> 0);
  private final LongAdder lookups = new LongAdder();
  private final Predicate<Object> isHeldElsewhere;
  private volatile int measured;
  private double meanBytes;

  public CacheCandidate(Predicate<Object> isHeldElsewhere) {
    this.isHeldElsewhere = isHeldElsewhere;
  }

  /** Call it for a lookup by id that is about to go to the database. */
  public void lookingUp(long hash) {
    lookups.increment();
    if (sampler.isWatching()) {
      sampler.recordLookup(hash, LookupResult.ABSENT);
      sampler.missTimer().missed(hash);
    }
  }

  /** Call it on the thread that loaded the object, which is null if there is no row. */
  public void found(long hash, Object object) {
    if (sampler.missTimer().loaded(hash)) {
      recordResult(hash, object);
    }
  }

  /** Both of those in one, for a lookup that is known to have missed only once it has ended. */
  public void loadedSince(long hash, long startNanos, Object object) {
    lookups.increment();
    if (sampler.isWatching()) {
      sampler.missTimer().loadedSince(startNanos);
      sampler.recordLookup(hash, LookupResult.ABSENT);
      recordResult(hash, object);
    }
  }

  private void recordResult(long hash, Object object) {
    if (object == null) {
      sampler.foundNoRow(hash);
    } else if (measured < FIRST_MEASURED
        || ThreadLocalRandom.current().nextInt(MEASURED_ONE_IN) == 0) {
      addSize(new HeapEstimate(isHeldElsewhere).bytesOf(object));
    }
  }

  public void updated() {
    sampler.recordUpdate();
  }

  public long lookups() {
    return lookups.sum();
  }

  /** The sizing report of a cache that is empty and misses every time. */
  public synchronized JsonObject toJson() {
    return sampler
        .toJson()
        .put("entries", 0)
        .put("entryBytes", measured == 0 ? null : ENTRY_OVERHEAD + Math.round(meanBytes));
  }

  @Override
  public void close() {
    sampler.close();
  }

  private synchronized void addSize(long bytes) {
    measured = Math.min(FIRST_MEASURED, measured + 1);
    meanBytes += (bytes - meanBytes) / measured;
  }
}
