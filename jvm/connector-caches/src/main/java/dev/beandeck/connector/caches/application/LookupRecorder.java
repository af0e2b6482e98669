package dev.beandeck.connector.caches.application;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.caches.store.Store;
import dev.beandeck.connector.sizing.KeyHash;
import dev.beandeck.connector.sizing.LookupResult;
import dev.beandeck.connector.sizing.ReuseSampler;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongConsumer;

/**
 * Is told what the application does with a cache, key by key. It runs on the application's threads,
 * and throws nothing, not even for a key whose {@code hashCode} does.
 */
public final class LookupRecorder implements LookupSource {

  private final LongAdder hits = new LongAdder();
  private final LongAdder misses = new LongAdder();
  private final ReuseSampler sampler;

  /** Shows what type the keys have, and whether they can be equal at all. */
  private volatile Object sampleKey;

  public LookupRecorder(Store store) {
    sampler = new ReuseSampler(() -> store.expiry().liveMs().orElse(Long.MAX_VALUE), store::size);
  }

  public void hit(Object key) {
    hits.increment();
    if (sampler.isWatching()) {
      if (sampleKey == null) {
        sampleKey = key;
      }
      try {
        sampler.recordLookup(KeyHash.of(key), LookupResult.HIT);
      } catch (RuntimeException | LinkageError failure) {
        ConnectorErrors.log(failure);
      }
    }
  }

  /** Its cost is the time until {@link #stored} is called for the key. */
  public void missed(Object key) {
    misses.increment();
    sampleKey = key;
    withHash(
        key,
        hash -> {
          if (sampler.isWatching()) {
            sampler.recordLookup(hash, LookupResult.ABSENT);
            sampler.recordPresence(hash, false);
          }
          sampler.missTimer().missed(hash);
        });
  }

  public void stored(Object key) {
    withHash(
        key,
        hash -> {
          sampler.missTimer().loaded(hash);
          sampler.recordPresence(hash, true);
        });
  }

  /** For a miss that is known only once its value has been loaded and stored. */
  public void loadedSince(Object key, long startNanos) {
    misses.increment();
    sampleKey = key;
    sampler.missTimer().loadedSince(startNanos);
    if (sampler.isWatching()) {
      withHash(key, hash -> sampler.recordLookup(hash, LookupResult.ABSENT));
    }
  }

  public void removed(Object key) {
    withHash(key, hash -> sampler.recordPresence(hash, false));
  }

  public void cleared() {
    sampler.recordClear();
  }

  @Override
  public long hits() {
    return hits.sum();
  }

  @Override
  public long misses() {
    return misses.sum();
  }

  @Override
  public void close() {
    sampler.close();
  }

  ReuseSampler sampler() {
    return sampler;
  }

  /** Null before the first lookup. */
  Object sampleKey() {
    return sampleKey;
  }

  private static void withHash(Object key, LongConsumer work) {
    try {
      work.accept(KeyHash.of(key));
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }
}
