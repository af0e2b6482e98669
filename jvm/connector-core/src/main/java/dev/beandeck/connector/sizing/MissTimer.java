package dev.beandeck.connector.sizing;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * Measures what a miss costs: the time until its value has been loaded. A miss and its load are
 * matched by the key's hash, because loads nest, and may end on another thread.
 */
public final class MissTimer {

  private static final int SLOTS = 128;
  private static final int TIME_BITS = 40;
  private static final long TIME_MASK = (1L << TIME_BITS) - 1;

  /** A later value belongs to some other write, and the miss stored none. */
  private static final long MAX_MICROS = TimeUnit.SECONDS.toMicros(60);

  private static final int RECENT_MISSES = 200;

  /** Each holds a part of a hash and a time in microseconds. A miss may displace another. */
  private final AtomicLongArray waiting = new AtomicLongArray(SLOTS);

  private final LongAdder count = new LongAdder();
  private final LongAdder totalMicros = new LongAdder();

  // Threads may lose each other's updates to these, which only drops a sample from a mean.
  private volatile double recentMicros;
  private volatile int recentCount;

  public void missed(long hash) {
    waiting.set(slotOf(hash), tagOf(hash) | (nowMicros() & TIME_MASK));
  }

  /** Returns whether a miss was waiting for this value. */
  public boolean loaded(long hash) {
    int slot = slotOf(hash);
    long miss = waiting.get(slot);
    if ((miss & ~TIME_MASK) != tagOf(hash) || !waiting.compareAndSet(slot, miss, 0)) {
      return false;
    }
    long micros = (nowMicros() - miss) & TIME_MASK;
    if (micros <= MAX_MICROS) {
      add(micros);
    }
    return true;
  }

  /** For a miss whose start, by {@link System#nanoTime}, the caller has kept. */
  public void loadedSince(long startNanos) {
    add(TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - startNanos));
  }

  public long count() {
    return count.sum();
  }

  public double totalMs() {
    return totalMicros.sum() / 1000.0;
  }

  /** The mean of the recent misses, or null if none has been timed. */
  public Double recentMs() {
    return recentCount == 0 ? null : Math.round(recentMicros) / 1000.0;
  }

  private void add(long micros) {
    count.increment();
    totalMicros.add(micros);
    int weight = Math.min(RECENT_MISSES, recentCount + 1);
    double mean = recentMicros;
    recentMicros = mean + (micros - mean) / weight;
    recentCount = weight;
  }

  private static int slotOf(long hash) {
    return (int) hash & (SLOTS - 1);
  }

  /** Never zero, which marks a free slot. */
  private static long tagOf(long hash) {
    return ((hash >>> 8) | 1) << TIME_BITS;
  }

  private static long nowMicros() {
    return System.nanoTime() / 1000;
  }
}
