package dev.beandeck.bench.caches;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.unit.CacheMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongUnaryOperator;
import javax.management.JMX;
import org.springframework.cache.CacheManager;
import org.springframework.cache.caffeine.CaffeineCacheManager;

/**
 * Sends steady traffic to real Caffeine caches, takes each one's sizing report, then really changes
 * its expiry or its size, and prints the report with the hit rate that the cache went on to have.
 */
public final class RealChanges {

  /** The keys are a function of the number of the lookup. */
  private record Trial(
      String traffic, LongUnaryOperator keys, int size, long expiryMs, String option, long value) {}

  /** All trials together stay below the rate at which sampling pauses. */
  private static final int LOOKUPS_PER_SECOND = 200;

  private static final int TICKS_PER_SECOND = 20;
  private static final int WATCH_SECONDS = 100;
  private static final int SETTLE_SECONDS = 45;
  private static final int MEASURE_SECONDS = 60;
  private static final long HOUR_MS = 3_600_000;

  private final List<Trial> trials = trials();
  private final CaffeineCacheManager manager = new CaffeineCacheManager();
  private long lookups;

  private RealChanges() {}

  public static void main(String[] arguments) throws InterruptedException {
    new RealChanges().run();
  }

  private static List<Trial> trials() {
    List<Trial> trials = new ArrayList<>();
    for (long expiryMs : List.of(1_000L, 10_000L, 30_000L)) {
      trials.add(
          new Trial("Zipf 0.9, 2,000 keys", zipf(2_000, 0.9), 5_000, 3_000, "expiryMs", expiryMs));
      trials.add(new Trial("Uniform, 500 keys", zipf(500, 0), 5_000, 3_000, "expiryMs", expiryMs));
      trials.add(
          new Trial(
              "Zipf 0.9, 20,000 keys, size 500",
              zipf(20_000, 0.9),
              500,
              3_000,
              "expiryMs",
              expiryMs));
    }
    LongUnaryOperator recent = zipf(300, 0.5);
    trials.add(
        new Trial(
            "Keys that drift",
            at -> at / 20 + recent.applyAsLong(at),
            5_000,
            3_000,
            "expiryMs",
            15_000));
    for (long size : List.of(300L, 1_500L)) {
      trials.add(new Trial("Zipf 0.9, 2,000 keys", zipf(2_000, 0.9), 50, HOUR_MS, "size", size));
      trials.add(new Trial("Uniform, 1,000 keys", zipf(1_000, 0), 50, HOUR_MS, "size", size));
    }
    return trials;
  }

  private void run() throws InterruptedException {
    for (int index = 0; index < trials.size(); index++) {
      Trial trial = trials.get(index);
      manager.registerCustomCache(
          "trial-" + index,
          Caffeine.newBuilder()
              .maximumSize(trial.size())
              .expireAfterWrite(Duration.ofMillis(trial.expiryMs()))
              .build());
    }
    try (var context = CachingApplication.start(manager, true)) {
      sendTraffic(context.getBean(CacheManager.class), WATCH_SECONDS);
      List<String> reports = new ArrayList<>();
      for (int index = 0; index < trials.size(); index++) {
        reports.add(bean(index).sizing());
        var outcome =
            bean(index).configure(trials.get(index).option() + "=" + trials.get(index).value(), "");
        if (!outcome.applied()) {
          throw new IllegalStateException(outcome.reason());
        }
      }
      sendTraffic(manager, SETTLE_SECONDS);
      int[] hits = sendTraffic(manager, MEASURE_SECONDS);
      for (int index = 0; index < trials.size(); index++) {
        Trial trial = trials.get(index);
        var result =
            new JsonObject()
                .put("traffic", trial.traffic())
                .put("size", trial.size())
                .put("option", trial.option())
                .put("from", trial.option().equals("size") ? trial.size() : trial.expiryMs())
                .put("to", trial.value())
                .put("report", reports.get(index))
                .put("measured", hits[index] / (double) (MEASURE_SECONDS * LOOKUPS_PER_SECOND));
        System.out.println(result.toJson());
      }
    }
    System.out.println("Done");
  }

  /** Answers the hits of each trial, as the caller of the cache saw them. */
  private int[] sendTraffic(CacheManager caches, int seconds) throws InterruptedException {
    var hits = new int[trials.size()];
    long start = System.currentTimeMillis();
    for (int tick = 0; tick < seconds * TICKS_PER_SECOND; tick++) {
      Thread.sleep(
          Math.max(0, start + tick * 1_000L / TICKS_PER_SECOND - System.currentTimeMillis()));
      for (int step = 0; step < LOOKUPS_PER_SECOND / TICKS_PER_SECOND; step++, lookups++) {
        for (int index = 0; index < trials.size(); index++) {
          var cache = caches.getCache("trial-" + index);
          long key = trials.get(index).keys().applyAsLong(lookups);
          if (cache.get(key) == null) {
            cache.put(key, key);
          } else {
            hits[index]++;
          }
        }
      }
    }
    return hits;
  }

  private static CacheMXBean bean(int index) {
    var name =
        BeanName.ofType("ApplicationCache")
            .with("unit", "cacheManager")
            .with("entity", "trial-" + index);
    return JMX.newMXBeanProxy(
        ManagementFactory.getPlatformMBeanServer(), name.toObjectName(), CacheMXBean.class);
  }

  /** The continuous approximation, for an exponent below 1. */
  private static LongUnaryOperator zipf(int keys, double exponent) {
    var random = new SplittableRandom(keys);
    double power = 1 - exponent;
    return at ->
        Math.round(
            Math.pow(
                random.nextDouble(Math.pow(0.5, power), Math.pow(keys + 0.5, power)), 1 / power));
  }
}
