package dev.beandeck.connector.sizing;

import dev.beandeck.connector.JsonObject;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongSupplier;

/**
 * Measures how many other keys are used between two look-ups of one key, from which the hit rate of
 * an LRU cache of any size follows. It watches the keys whose {@link KeyHash} is below a threshold,
 * and lowers that to stay within its memory: fixed-size SHARDS (Waldspurger et al., FAST 2015).
 */
public final class ReuseSampler implements AutoCloseable {

  /** After so many sampled look-ups in the JVM, a busy sampler rests until its turn is over. */
  static final int SAMPLES_PER_TURN = 100_000;

  static final long TURN_MS = 30_000;

  private static final long SHORTEST_HALF_LIFE_MS = 5_000;
  private static final long LONGEST_HALF_LIFE_MS = 300_000;
  private static final long REVIEW_EVERY_MS = 1_800_000;
  private static final long NO_KEY = -1;

  private final LongSupplier expiryMs;
  private final LongSupplier clockMs;
  private final MemoryBudget budget;
  private final Pace pace;
  private final Evidence evidence = new Evidence();

  private volatile KeyStack stack;
  private volatile long newest = NO_KEY;
  private volatile boolean resting;
  private volatile long turnEndsAt;

  private boolean closed;
  private boolean begun;
  private long begunAt;
  private long fadedAt;
  private long reviewedAt;
  private int samplesInTurn;

  /** The expiry is the age at which the cache's entries expire now, or {@code Long.MAX_VALUE}. */
  public ReuseSampler(LongSupplier expiryMs) {
    this(expiryMs, () -> System.nanoTime() / 1_000_000, MemoryBudget.OF_JVM, Pace.OF_JVM);
  }

  ReuseSampler(LongSupplier expiryMs, LongSupplier clockMs, MemoryBudget budget, Pace pace) {
    this.pace = pace;
    this.expiryMs = expiryMs;
    this.clockMs = clockMs;
    this.budget = budget;
    this.stack = new KeyStack(budget);
  }

  /** Ask before each look-up. While the answer is no, there is no need to work out its key. */
  public boolean isWatching() {
    // Reading the clock would cost more than all the rest, so only one look-up in many does.
    if (resting && ThreadLocalRandom.current().nextInt(256) == 0) {
      wakeIfDue();
    }
    return !resting;
  }

  public void lookedUp(long hash, LookUp result) {
    evidence.count(result);
    // A hit on the newest key changes no order, and any cache would have had it. That keeps a hot
    // key away from the lock, even if it is sampled.
    if (stack.samples(hash) && (hash != newest || result != LookUp.HIT)) {
      sample(hash, result);
    }
  }

  /** For a query that names no id, and that no size would therefore answer differently. */
  public void lookedUpWithoutKey(boolean hit) {
    evidence.count(hit ? LookUp.HIT : LookUp.BYPASSED);
  }

  /** Follows an {@code ABSENT} look-up for which the database had no row, so nothing was cached. */
  public void foundNoRow(long hash) {
    evidence.noRow.increment();
    if (stack.samples(hash)) {
      forget(hash);
    }
  }

  public synchronized JsonObject toJson() {
    if (begun) {
      advance(clockMs.getAsLong());
    }
    return evidence
        .toJson()
        .put("rate", stack.rate())
        .put("keys", Math.round(stack.size() / stack.rate()));
  }

  @Override
  public synchronized void close() {
    startAfresh();
    closed = true;
    resting = true;
    turnEndsAt = Long.MAX_VALUE;
  }

  private synchronized void sample(long hash, LookUp result) {
    if (closed) {
      return;
    }
    long now = clockMs.getAsLong();
    if (begun && now - fadedAt >= 1_000) {
      advance(now);
    }
    if (!begun) {
      begin(now);
    }
    if (stack.samples(hash)) {
      record(hash, result, (int) now);
    }
    if (++samplesInTurn % Pace.STEP == 0 && !pace.allowsMore(now)) {
      advance(now);
      resting = samplesInTurn > 0;
    }
  }

  /** Times are cut to an int, whose differences are right for 24 days. */
  private void record(long hash, LookUp result, int now) {
    double weight = 1 / stack.rate();
    int place = stack.placeOf(hash);
    int loadTime = now;
    if (place == KeyStack.NOWHERE) {
      evidence.firstUses += result == LookUp.ABSENT ? weight : 0;
      evidence.preloaded += result == LookUp.HIT ? weight : 0;
    } else {
      // The load time is that of a cache that never evicts, which is what a larger one comes to.
      if (result == LookUp.ABSENT && now - stack.loadTimeAt(place) > expiryMs.getAsLong()) {
        evidence.wouldExpire += weight;
      } else if (result == LookUp.ABSENT || result == LookUp.HIT) {
        evidence.reuses.add(stack.depthOf(place) * weight, weight);
        loadTime = stack.loadTimeAt(place);
      }
      stack.remove(place);
    }
    stack.push(hash, loadTime);
    newest = hash;
  }

  /** Being forgotten each time, such a key has just been counted as a first use. */
  private synchronized void forget(long hash) {
    int place = stack.placeOf(hash);
    if (place != KeyStack.NOWHERE) {
      stack.remove(place);
      evidence.firstUses = Math.max(0, evidence.firstUses - 1 / stack.rate());
      newest = NO_KEY;
    }
  }

  private void wakeIfDue() {
    if (clockMs.getAsLong() >= turnEndsAt) {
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
    fadedAt = now;
    reviewedAt = now;
    beginTurn(now);
  }

  private void beginTurn(long now) {
    turnEndsAt = now + TURN_MS;
    samplesInTurn = 0;
    resting = false;
  }

  private void advance(long now) {
    long elapsed = now - fadedAt;
    fadedAt = now;
    evidence.seconds += resting ? 0 : elapsed / 1000.0;
    // At first every key is new, which says nothing of the workload. So early traffic fades sooner.
    long halfLife =
        Math.max(SHORTEST_HALF_LIFE_MS, Math.min((now - begunAt) / 5, LONGEST_HALF_LIFE_MS));
    evidence.scale(Math.pow(0.5, elapsed / (double) halfLife));
    if (now >= turnEndsAt) {
      beginTurn(now);
    }
    if (now - reviewedAt >= REVIEW_EVERY_MS) {
      reviewedAt = now;
      // The threshold only falls. Without this, one scan of a large table would blur it for good.
      if (stack.usedSinceLastAsked() < stack.size() / 8 && stack.rate() < 1) {
        startAfresh();
      }
    }
  }

  private void startAfresh() {
    stack.release();
    stack = new KeyStack(budget);
    evidence.scale(0);
    newest = NO_KEY;
    begun = false;
    resting = false;
  }
}
