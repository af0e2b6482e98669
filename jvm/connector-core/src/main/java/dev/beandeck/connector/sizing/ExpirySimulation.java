package dev.beandeck.connector.sizing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Plays the lookups of a few keys against one imaginary cache for each of several expiries, and
 * counts how many would have found their entry expired. Not thread-safe.
 *
 * <p>Its clock stands still while the sampler pauses, or every entry would seem to expire in each
 * pause. Times are cut to an int, whose differences are right for 24 days.
 */
final class ExpirySimulation {

  private static final int[] EXPIRY_SECONDS = {
    1, 2, 3, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1_800, 3_600, 7_200, 21_600, 43_200, 86_400
  };

  private static final int EXPIRIES = EXPIRY_SECONDS.length;

  /** Entries that are loaded together expire in waves, and one wave says little about the mean. */
  private static final int CYCLES = 3;

  private static final int MAX_KEYS = 1_024;

  /** Keys beyond these few come out of the budget. */
  private static final int FREE_KEYS = 32;

  private static final long BYTES_PER_KEY = 160;

  private final MemoryBudget budget;

  /**
   * When each imaginary cache loaded the key, and last, by the real clock, when the real one did.
   */
  private final Map<Long, int[]> loadTimes = new HashMap<>();

  private final double[] expired = new double[EXPIRIES];
  private final double[] lookups = new double[EXPIRIES];
  private long threshold = Long.MAX_VALUE;
  private int roomForKeys = FREE_KEYS;
  private long watchedMs;

  ExpirySimulation(MemoryBudget budget) {
    this.budget = budget;
  }

  /** Whether the real cache has held the key for at least this long. */
  boolean hasAge(long hash, long ageMs, int realNow) {
    int[] times = loadTimes.get(hash);
    return times != null && realNow - times[EXPIRIES] >= ageMs;
  }

  boolean samples(long hash) {
    return hash <= threshold;
  }

  /** How many keys one sampled key stands for, given the share of keys that reach this class. */
  double weightAt(double rate) {
    return 1 / Math.min(rate, threshold / (double) Long.MAX_VALUE);
  }

  /**
   * Records a lookup of a sampled key.
   *
   * @param missesAnyway whether it would miss with any expiry, as after an eviction
   */
  void record(
      long hash,
      double weight,
      boolean hit,
      boolean missesAnyway,
      long sinceAdvanceMs,
      int realNow) {
    int[] times = loadTimes.get(hash);
    boolean isNew = times == null;
    if (isNew) {
      times = new int[EXPIRIES + 1];
      loadTimes.put(hash, times);
    }
    int now = (int) (watchedMs + sinceAdvanceMs);
    if (isNew || missesAnyway) {
      Arrays.fill(times, 0, EXPIRIES, now);
    }
    for (int index = 0; index < EXPIRIES; index++) {
      if (now - times[index] >= millisOf(index)) {
        times[index] = now;
        expired[index] += weight;
      }
    }
    if (isNew || !hit) {
      times[EXPIRIES] = realNow;
    }
    if (loadTimes.size() > roomForKeys) {
      makeRoom();
    }
  }

  /** Takes the time and the number of all lookups since the last call. */
  void advance(long elapsedMs, long newLookups, long halfLifeMs) {
    watchedMs += elapsedMs;
    for (int index = 0; index < EXPIRIES; index++) {
      // Nothing expires at first. Leaving out half a cycle makes up for that on average.
      if (watchedMs > millisOf(index) / 2) {
        lookups[index] += (double) newLookups;
      }
      double kept =
          Math.pow(0.5, elapsedMs / (double) Math.max(halfLifeMs, CYCLES * millisOf(index)));
      lookups[index] *= kept;
      expired[index] *= kept;
    }
  }

  /**
   * Rows of {@code [expiryMs, expired, lookups]}, for the expiries that it has watched long enough.
   */
  List<List<Number>> rows() {
    List<List<Number>> rows = new ArrayList<>();
    for (int index = 0; index < EXPIRIES && watchedMs >= CYCLES * millisOf(index); index++) {
      rows.add(
          List.of(
              millisOf(index),
              Histogram.rounded(expired[index]),
              Histogram.rounded(lookups[index])));
    }
    return rows;
  }

  /** The simulation must not be used afterwards. */
  void release() {
    budget.giveBack((roomForKeys - FREE_KEYS) * BYTES_PER_KEY);
  }

  private void makeRoom() {
    if (roomForKeys < MAX_KEYS && budget.take(roomForKeys * BYTES_PER_KEY)) {
      roomForKeys *= 2;
    } else {
      threshold = threshold / 4 * 3;
      loadTimes.keySet().removeIf(hash -> !samples(hash));
    }
  }

  private static long millisOf(int index) {
    return EXPIRY_SECONDS[index] * 1_000L;
  }
}
