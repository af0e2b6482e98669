package dev.beandeck.connector.sizing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/**
 * Compares the curve at the end of a trace with what exact LRU caches answered in its last sixth,
 * at sizes from 100 up, evenly spaced on a logarithmic scale.
 */
class AccuracyTest {

  record Trace(String name, int seconds, int largestSize, boolean sampled, IntUnaryOperator keyAt) {
    @Override
    public String toString() {
      return name;
    }
  }

  private static final int LENGTH = 1_200_000;
  private static final int MEASURED = LENGTH / 6;
  private static final int SIZES = 12;
  private static final int HOUR = 3_600;

  /** Which keys fall into the sample is luck, so each trace is run under several sets of ids. */
  private static final int DRAWS = Integer.getInteger("draws", 2);

  static List<Trace> traces() {
    IntUnaryOperator browsed = zipf(50_000, 0.9);
    IntUnaryOperator before = zipf(2_000, 0.8);
    IntUnaryOperator after = zipf(200_000, 0.7);
    IntUnaryOperator drifting = zipf(30_000, 0.6);
    return List.of(
        new Trace("Zipf 0.9, 5,000 keys", HOUR, 5_000, false, zipf(5_000, 0.9)),
        new Trace("Zipf 0.7, 1,000,000 keys", HOUR, 400_000, true, zipf(1_000_000, 0.7)),
        new Trace("Zipf 0.99, 1,000,000 keys", HOUR, 200_000, true, zipf(1_000_000, 0.99)),
        new Trace("Zipf 1.2, 1,000,000 keys", HOUR, 50_000, true, zipf(1_000_000, 1.2)),
        new Trace("Zipf 0.9, 20,000 a second", 60, 10_000, false, zipf(10_000, 0.9)),
        new Trace(
            "Scans amid Zipf",
            HOUR,
            200_000,
            true,
            at -> at % 10_000 < 3_000 ? 50_001 + at : browsed.applyAsInt(at)),
        new Trace("Loop, 100,000 keys", HOUR, 300_000, true, at -> 1 + at % 100_000),
        new Trace(
            "Shift to other keys",
            HOUR,
            200_000,
            true,
            at -> at < LENGTH / 3 ? before.applyAsInt(at) : 2_000 + after.applyAsInt(at)),
        new Trace("Steady drift", HOUR, 100_000, true, at -> at / 10 + drifting.applyAsInt(at)));
  }

  @ParameterizedTest
  @MethodSource("traces")
  void theMeanErrorIsAtMostTwoPoints(Trace trace) throws IOException {
    int[] keys = IntStream.range(0, LENGTH).map(trace.keyAt()).toArray();
    List<Integer> sizes =
        IntStream.range(0, SIZES)
            .mapToObj(i -> (int) (100 * Math.pow(trace.largestSize() / 100.0, i / (SIZES - 1.0))))
            .toList();
    List<Double> exact = sizes.stream().map(size -> exactHitRate(keys, size)).toList();

    List<String> reports = new ArrayList<>();
    double error = 0;
    for (long draw = 0; draw < DRAWS; draw++) {
      JsonNode report = sample(keys, draw << 32, trace.seconds());
      assertEquals(trace.sampled(), report.get("rate").asDouble() < 0.5);
      for (int i = 0; i < SIZES; i++) {
        error += Math.abs(Reports.hitRate(report, sizes.get(i)) - exact.get(i)) / SIZES / DRAWS;
      }
      reports.add(report.toString());
    }

    if (System.getProperty("reports") != null) {
      var run =
          new JsonObject()
              .put("trace", trace.name())
              .put("sizes", sizes)
              .put("hitRates", exact)
              .put("reports", reports);
      Files.writeString(Path.of(System.getProperty("reports"), "lru " + trace), run.toJson());
    }
    assertTrue(error <= 0.02, "The mean error is " + error);
  }

  private static JsonNode sample(int[] keys, long firstId, int seconds) {
    long[] now = {0};
    try (var sampler =
        new ReuseSampler(
            () -> Long.MAX_VALUE,
            () -> 0,
            () -> now[0],
            MemoryBudget.OF_JVM,
            new SamplingLimit())) {
      for (int at = 0; at < keys.length; at++) {
        now[0] = at * 1_000L * seconds / keys.length;
        if (sampler.isWatching()) {
          sampler.recordLookup(KeyHash.of(firstId + keys[at]), LookupResult.ABSENT);
        }
      }
      return Reports.of(sampler);
    }
  }

  private static double exactHitRate(int[] keys, int size) {
    var cache = new ExactLru(size, 2 * LENGTH);
    int hits = 0;
    for (int at = 0; at < keys.length; at++) {
      hits += cache.hits(keys[at]) && at >= LENGTH - MEASURED ? 1 : 0;
    }
    return hits / (double) MEASURED;
  }

  /** Inverts the continuous power law, which needs no table. */
  private static IntUnaryOperator zipf(int count, double skew) {
    var random = new SplittableRandom(count);
    double low = Math.pow(0.5, 1 - skew);
    double high = Math.pow(count + 0.5, 1 - skew);
    return at -> (int) (0.5 + Math.pow(low + random.nextDouble() * (high - low), 1 / (1 - skew)));
  }
}
