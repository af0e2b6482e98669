package dev.beandeck.connector.sizing;

import dev.beandeck.connector.JsonObject;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;

/**
 * Measures how many other keys are used between two lookups of one key, from which the hit rate of
 * an LRU cache of any size follows. It watches the keys whose {@link KeyHash} is below a threshold,
 * and lowers that to stay within its memory: fixed-size SHARDS (Waldspurger et al., FAST 2015).
 */
public final class ReuseSampler implements AutoCloseable {

  /** After this many sampled lookups in the JVM, a busy sampler pauses until the window ends. */
  static final int SAMPLES_PER_WINDOW = 100_000;

  static final long WINDOW_MS = 30_000;

  private static final long MIN_HALF_LIFE_MS = 5_000;
  private static final long MAX_HALF_LIFE_MS = 300_000;
  private static final long IDLE_AFTER_MS = 2_000;
  private static final long REVIEW_EVERY_MS = 1_800_000;
  private static final long NEWEST_KEY_EVERY_MS = 100;
  private static final long BUSY_LOOKUPS_PER_MS = 10;
  private static final long NO_KEY = -1;

  private final LongSupplier expiryMs;
  private final IntSupplier size;
  private final LongSupplier clockMs;
  private final MemoryBudget budget;
  private final SamplingLimit limit;
  private final LookupStatistics statistics = new LookupStatistics();

  private final MissTimer missTimer = new MissTimer();
  private volatile KeyStack stack;
  private volatile long newest = NO_KEY;
  private volatile boolean paused;
  private volatile boolean busy;
  private volatile long sampledAt;
  private volatile long windowEndsAt;

  private ExpirySimulation expiries;
  private long lookupsAtDecay;
  private boolean closed;
  private boolean begun;
  private long begunAt;
  private long decayedAt;
  private long reviewedAt;
  private int samplesInWindow;

  /**
   * The expiry is the age at which the cache's entries expire now, or {@code Long.MAX_VALUE}. The
   * size is the most entries that it holds now, or 0 if it has no such limit.
   */
  public ReuseSampler(LongSupplier expiryMs, IntSupplier size) {
    this(
        expiryMs,
        size,
        () -> System.nanoTime() / 1_000_000,
        MemoryBudget.OF_JVM,
        SamplingLimit.OF_JVM);
  }

  ReuseSampler(
      LongSupplier expiryMs,
      IntSupplier size,
      LongSupplier clockMs,
      MemoryBudget budget,
      SamplingLimit limit) {
    this.size = size;
    this.limit = limit;
    this.expiryMs = expiryMs;
    this.clockMs = clockMs;
    this.budget = budget;
    this.stack = new KeyStack(budget);
    this.expiries = new ExpirySimulation(budget);
  }

  public MissTimer missTimer() {
    return missTimer;
  }

  /** Ask before each lookup. While the answer is no, there is no need to work out its key. */
  public boolean isWatching() {
    // Reading the clock would cost more than all the rest, so only one lookup in many does.
    if (paused && ThreadLocalRandom.current().nextInt(256) == 0) {
      resumeIfDue();
    }
    return !paused;
  }

  public void recordLookup(long hash, LookupResult result) {
    statistics.count(result);
    // A hit on the newest key changes no order, and any cache would have had it. That keeps a hot
    // key away from the lock. Now and then one goes through, to see whether it would have expired.
    if (stack.samples(hash) && (hash != newest || result != LookupResult.HIT || isDueForExpiry())) {
      sample(hash, result);
    }
  }

  /** For a query that names no id, and that no size would therefore answer differently. */
  public void recordLookupWithoutKey(boolean hit) {
    statistics.count(hit ? LookupResult.HIT : LookupResult.BYPASSED);
  }

  /** Follows an {@code ABSENT} lookup for which the database had no row, so nothing was cached. */
  public void foundNoRow(long hash) {
    statistics.noRow.increment();
    if (stack.samples(hash)) {
      forget(hash);
    }
  }

  /**
   * For a cache that cannot say why it missed. Tells whether it now has an entry for the key, so
   * that a miss after the application has removed it, or never stored it, is not blamed on the
   * size.
   */
  public void recordPresence(long hash, boolean present) {
    if (stack.samples(hash)) {
      synchronized (this) {
        int place = stack.placeOf(hash);
        if (place != KeyStack.NOWHERE) {
          stack.setRemoved(place, !present);
        }
      }
    }
  }

  /** The same for all keys. */
  public synchronized void recordClear() {
    stack.setAllRemoved();
  }

  /** A write to a row, which changes the entry and causes no miss. */
  public void recordUpdate() {
    if (!paused) {
      statistics.updates.increment();
    }
  }

  public synchronized JsonObject toJson() {
    if (begun) {
      advance(clockMs.getAsLong());
    }
    return statistics
        .toJson()
        .put("expiries", expiries.rows())
        .put("missMs", missTimer.recentMs())
        .put("rate", stack.rate())
        .put("keys", Math.round(stack.size() / stack.rate()));
  }

  @Override
  public synchronized void close() {
    reset();
    closed = true;
    paused = true;
    windowEndsAt = Long.MAX_VALUE;
  }

  private synchronized void sample(long hash, LookupResult result) {
    if (closed) {
      return;
    }
    long now = clockMs.getAsLong();
    if (begun && now - decayedAt >= 1_000) {
      advance(now);
    }
    if (!begun) {
      begin(now);
    }
    sampledAt = now;
    if (stack.samples(hash)) {
      simulateExpiries(hash, result, now);
      record(hash, result, (int) now);
    }
    if (++samplesInWindow % SamplingLimit.STEP == 0 && !limit.allowsMore(now)) {
      advance(now);
      paused = samplesInWindow > 0;
    }
  }

  private void simulateExpiries(long hash, LookupResult result, long now) {
    if (!expiries.samples(hash)) {
      return;
    }
    boolean missesAnyway =
        switch (result) {
          case HIT, EXPIRED -> false;
          case INVALIDATED, BYPASSED -> true;
          case ABSENT -> !wouldStayWithoutExpiry(hash, (int) now);
        };
    boolean hit = result == LookupResult.HIT;
    double weight = expiries.weightAt(stack.rate());
    statistics.expiredOnly += hit || missesAnyway ? 0 : weight;
    expiries.record(hash, weight, hit, missesAnyway, now - decayedAt, (int) now);
  }

  /** For a key that the cache does not have. */
  private boolean wouldStayWithoutExpiry(long hash, int now) {
    int place = stack.placeOf(hash);
    if (place == KeyStack.NOWHERE
        || stack.isRemoved(place)
        || !expiries.hasAge(hash, expiryMs.getAsLong(), now)) {
      return false;
    }
    int limit = size.getAsInt();
    return limit == 0 || stack.depthOf(place) / stack.rate() < limit;
  }

  /**
   * A cache with a single key would otherwise never be sampled. A busy one reads the clock seldom.
   */
  private boolean isDueForExpiry() {
    return (!busy || ThreadLocalRandom.current().nextInt(64) == 0)
        && clockMs.getAsLong() - sampledAt >= NEWEST_KEY_EVERY_MS;
  }

  /** Times are cut to an int, whose differences are right for 24 days. */
  private void record(long hash, LookupResult result, int now) {
    double weight = 1 / stack.rate();
    int place = stack.placeOf(hash);
    int loadTime = now;
    if (place == KeyStack.NOWHERE) {
      statistics.firstUses += result == LookupResult.ABSENT ? weight : 0;
      statistics.preloaded += result == LookupResult.HIT ? weight : 0;
    } else {
      // The load time is that of a cache that never evicts, which is what a larger one comes to.
      if (result == LookupResult.ABSENT && stack.isRemoved(place)) {
        statistics.removed += weight;
      } else if (result == LookupResult.ABSENT
          && now - stack.loadTimeAt(place) > expiryMs.getAsLong()) {
        statistics.wouldExpire += weight;
      } else if (result == LookupResult.ABSENT || result == LookupResult.HIT) {
        statistics.reuses.add(stack.depthOf(place) * weight, weight);
        loadTime = stack.loadTimeAt(place);
      }
      stack.remove(place);
    }
    stack.push(hash, loadTime);
    newest = hash;
  }

  /** A key without a row is removed each time, so it has just been counted as a first use. */
  private synchronized void forget(long hash) {
    int place = stack.placeOf(hash);
    if (place != KeyStack.NOWHERE) {
      stack.remove(place);
      statistics.firstUses = Math.max(0, statistics.firstUses - 1 / stack.rate());
      newest = NO_KEY;
    }
  }

  private void resumeIfDue() {
    if (clockMs.getAsLong() >= windowEndsAt) {
      synchronized (this) {
        if (begun) {
          advance(clockMs.getAsLong());
        }
      }
    }
  }

  private void begin(long now) {
    begun = true;
    begunAt = now;
    decayedAt = now;
    reviewedAt = now;
    beginWindow(now);
  }

  private void beginWindow(long now) {
    windowEndsAt = now + WINDOW_MS;
    samplesInWindow = 0;
    paused = false;
  }

  private void advance(long now) {
    long elapsed = now - decayedAt;
    long idle = paused ? 0 : Math.max(0, now - Math.max(decayedAt, sampledAt + IDLE_AFTER_MS));
    decayedAt = now;
    statistics.seconds += paused ? 0 : elapsed / 1000.0;
    // At first every key is new, which says nothing about the workload, so early traffic decays
    // faster. That is only for as long as other traffic takes its place.
    long halfLife = Math.max(MIN_HALF_LIFE_MS, Math.min((now - begunAt) / 5, MAX_HALF_LIFE_MS));
    statistics.scale(
        Math.pow(0.5, (elapsed - idle) / (double) halfLife + idle / (double) MAX_HALF_LIFE_MS));
    long lookups = statistics.totalLookups() - lookupsAtDecay;
    lookupsAtDecay += lookups;
    busy = lookups > elapsed * BUSY_LOOKUPS_PER_MS;
    expiries.advance(
        paused ? 0 : elapsed, lookups, idle > elapsed / 2 ? MAX_HALF_LIFE_MS : halfLife);
    if (now >= windowEndsAt) {
      beginWindow(now);
    }
    if (now - reviewedAt >= REVIEW_EVERY_MS) {
      reviewedAt = now;
      // The threshold only falls. Without this, one scan of a large table would lower the precision
      // for good.
      if (stack.usedSinceLastAsked() < stack.size() / 8 && stack.rate() < 1) {
        reset();
      }
    }
  }

  private void reset() {
    stack.release();
    stack = new KeyStack(budget);
    expiries.release();
    expiries = new ExpirySimulation(budget);
    statistics.scale(0);
    newest = NO_KEY;
    begun = false;
    paused = false;
  }
}
