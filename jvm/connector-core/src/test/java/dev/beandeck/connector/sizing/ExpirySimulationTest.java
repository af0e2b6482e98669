package dev.beandeck.connector.sizing;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Compares the simulated expiries with exact LRU caches that really have them. */
class ExpirySimulationTest {

  private static final long PRESENT_EXPIRY_MS = 10_000;
  private static final long SECONDS = 1_800;

  @ParameterizedTest(name = "{0} keys, size {1}, {2} lookups a second")
  @CsvSource({"1, 10, 1", "300, 1000, 20", "20000, 50000, 100", "20000, 1500, 100"})
  void eachExpiryIsWithinFivePoints(int keys, int size, int perSecond) {
    long[] now = {0};
    var sampler =
        new ReuseSampler(
            () -> PRESENT_EXPIRY_MS,
            () -> size,
            () -> now[0],
            new MemoryBudget(4_000_000),
            new SamplingLimit());
    var present = new ExactCache(size, PRESENT_EXPIRY_MS);
    Map<Long, ExactCache> others = new LinkedHashMap<>();
    for (long expiryMs : new long[] {2_000, 10_000, 60_000, 300_000}) {
      others.put(expiryMs, new ExactCache(size, expiryMs));
    }
    var random = new SplittableRandom(20);
    for (; now[0] < SECONDS * 1_000; now[0] += 1_000 / perSecond) {
      long key = (long) (keys * Math.pow(random.nextDouble(), 3));
      sampler.recordLookup(
          KeyHash.of(key), present.lookUp(key, now[0]) ? LookupResult.HIT : LookupResult.ABSENT);
      others.values().forEach(cache -> cache.lookUp(key, now[0]));
    }

    JsonNode report = Reports.of(sampler);
    double withoutExpiry =
        (report.get("hits").asDouble() + report.get("expiredOnly").asDouble())
            / report.get("lookUps").asDouble();
    others.forEach(
        (expiryMs, cache) -> {
          JsonNode row =
              report
                  .get("expiries")
                  .valueStream()
                  .filter(each -> each.get(0).asLong() == expiryMs)
                  .findFirst()
                  .orElseThrow();
          assertEquals(
              cache.hitRate(),
              withoutExpiry - row.get(1).asDouble() / row.get(2).asDouble(),
              0.05,
              "At " + expiryMs);
        });
  }

  /** Its hit rate is that of the second half of the time. */
  private static final class ExactCache {
    private final Map<Long, Long> loadTimes = new LinkedHashMap<>(16, 0.75f, true);
    private final int size;
    private final long expiryMs;
    private int hits;
    private int lookups;

    ExactCache(int size, long expiryMs) {
      this.size = size;
      this.expiryMs = expiryMs;
    }

    boolean lookUp(long key, long now) {
      Long loaded = loadTimes.get(key);
      boolean hit = loaded != null && now - loaded < expiryMs;
      if (!hit) {
        loadTimes.put(key, now);
      }
      if (loadTimes.size() > size) {
        loadTimes.remove(loadTimes.keySet().iterator().next());
      }
      if (now >= SECONDS * 500) {
        lookups++;
        hits += hit ? 1 : 0;
      }
      return hit;
    }

    double hitRate() {
      return hits / (double) lookups;
    }
  }
}
