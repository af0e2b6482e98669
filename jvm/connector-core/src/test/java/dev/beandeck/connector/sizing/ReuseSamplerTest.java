package dev.beandeck.connector.sizing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ReuseSamplerTest {

  private final SamplingLimit limit = new SamplingLimit();
  private long now;
  private long expiryMs = Long.MAX_VALUE;
  private final MemoryBudget budget = new MemoryBudget(4_000_000);
  private final ReuseSampler sampler = newSampler();

  @Test
  void aFirstBurstIsStillThereAMinuteLater() {
    for (long key = 0; key < 1_000; key++) {
      sampler.recordLookup(KeyHash.of(key), LookupResult.ABSENT);
    }
    now += 60_000;
    assertEquals(775, Reports.of(sampler).get("lookUps").asDouble(), 25);
  }

  @Test
  void anEntityTakesLessThanAMegabyte() {
    scan(sampler, 1, 150_000);
    long bytes = heapOf(List.of(sampler));

    assertTrue(bytes > 400_000 && bytes < 750_000, bytes + " bytes");
    assertEquals(150_000, Reports.of(sampler).get("keys").asDouble(), 5_000);
  }

  @Test
  void manyEntitiesKeepToTheBudgetAndGiveItBack() {
    List<ReuseSampler> samplers = Stream.generate(this::newSampler).limit(50).toList();
    samplers.forEach(each -> scan(each, 1, 30_000));
    long bytes = heapOf(samplers);

    assertTrue(bytes > 3_000_000 && bytes < 4_000_000 + 50 * 10_000, bytes + " bytes");
    assertFalse(budget.take(100_000));
    samplers.forEach(ReuseSampler::close);
    samplers.forEach(ReuseSampler::close);
    assertTrue(budget.take(4_000_000));
    assertFalse(budget.take(1));
  }

  @Test
  void neitherAnUnsampledKeyNorAHotOneAllocatesOrWaitsForTheLock() throws Exception {
    scan(sampler, 1, 100_000);
    Long unsampled = firstKeyWithHashBetween(0.9, 1);
    Long hot = firstKeyWithHashBetween(0, 0.01);
    sampler.recordLookup(KeyHash.of(hot), LookupResult.HIT);
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    synchronized (sampler) {
      CompletableFuture<Long> allocated =
          CompletableFuture.supplyAsync(
              () -> {
                long before = threads.getCurrentThreadAllocatedBytes();
                for (int i = 0; i < 100_000 && sampler.isWatching(); i++) {
                  sampler.recordLookup(KeyHash.of(i % 2 == 0 ? unsampled : hot), LookupResult.HIT);
                }
                return threads.getCurrentThreadAllocatedBytes() - before;
              });
      assertTrue(allocated.get(20, TimeUnit.SECONDS) < 10_000);
    }
    assertEquals(100_001, Reports.of(sampler).get("hits").asDouble());
  }

  @Test
  void aBusyCacheIsSampledForPartOfEachWindow() {
    int watched = 0;
    for (long i = 0; i < 900_000; i++) {
      now = i * 3 * ReuseSampler.WINDOW_MS / 900_000;
      if (sampler.isWatching()) {
        sampler.recordLookup(KeyHash.of(i % 50), LookupResult.HIT);
        watched++;
      }
    }

    JsonNode report = Reports.of(sampler);
    assertEquals(3 * ReuseSampler.SAMPLES_PER_WINDOW, watched);
    assertEquals(10_000, 1 / Reports.share(report, "seconds"), 200);
  }

  @Test
  void threadsAtOnceLoseNoLookup() {
    IntStream.range(0, 4).parallel().forEach(thread -> scan(sampler, 1, 10_000));

    JsonNode report = Reports.of(sampler);
    assertEquals(40_000, report.get("lookUps").asDouble());
    assertEquals(0.75, Reports.hitRate(report, 11_000), 1e-9);
  }

  @Test
  void theSampleGrowsSharpAgainAfterAScan() {
    scan(sampler, 1_000, 500_000);
    assertTrue(Reports.of(sampler).get("rate").asDouble() < 0.1);
    for (; now < 2 * 3_600_000; now += 10_000) {
      scan(sampler, 1, 200);
    }

    JsonNode report = Reports.of(sampler);
    assertEquals(1, report.get("rate").asDouble());
    assertEquals(0, Reports.hitRate(report, 190), 0.01);
    assertEquals(1, Reports.hitRate(report, 200), 0.01);
  }

  @Test
  void anEvictedEntryThatWouldHaveExpiredIsNoGain() {
    expiryMs = 35_000;
    for (; now < 1_200_000; now += 10_000) {
      scan(sampler, 1, 200);
    }

    // Read every 10 s, an entry would be loaded at every fourth lookup.
    assertEquals(0.25, Reports.share(Reports.of(sampler), "wouldExpire"), 0.02);
  }

  @Test
  void aBusySamplerSlowsAnotherThatIsBusyAndNotOneThatIsQuiet() {
    ReuseSampler busy = newSampler();
    ReuseSampler quiet = newSampler();
    for (int round = 0; round < ReuseSampler.SAMPLES_PER_WINDOW / 100; round++) {
      scan(sampler, 1, 100);
    }
    scan(busy, 1, SamplingLimit.STEP);
    scan(quiet, 1, SamplingLimit.STEP - 1);

    assertEquals(List.of(false, true), List.of(busy.isWatching(), quiet.isWatching()));
  }

  @Test
  void keysThatShareAHashCodeAreToldApart() {
    List<Object> keys = List.of("Aa", "BB", new Object[] {1L, 2L}, new Object[] {2L, 1L});
    assertEquals(4, keys.stream().map(KeyHash::of).distinct().count());
    assertEquals(KeyHash.of(new byte[] {1, 2}), KeyHash.of(new byte[] {1, 2}));
  }

  private ReuseSampler newSampler() {
    return new ReuseSampler(() -> expiryMs, () -> 0, () -> now, budget, limit);
  }

  private static void scan(ReuseSampler target, long from, long to) {
    for (long key = from; key <= to; key++) {
      target.recordLookup(KeyHash.of(key), LookupResult.ABSENT);
    }
  }

  private static long firstKeyWithHashBetween(double low, double high) {
    return LongStream.iterate(1, key -> key + 1)
        .filter(key -> KeyHash.of(key) > low * 0x1p63 && KeyHash.of(key) < high * 0x1p63)
        .findFirst()
        .orElseThrow();
  }

  /** The serial collector leaves some garbage in place, except at every fourth full collection. */
  /** Adds up the objects, as the heap in use also changes with what other tests have left. */
  private long heapOf(List<ReuseSampler> samplers) {
    var estimate = new HeapEstimate(this::equals);
    return samplers.stream().mapToLong(estimate::bytesOf).sum();
  }
}
