package dev.beandeck.connector.caches;

import static dev.beandeck.connector.caches.Shop.json;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.Outcome;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.cache.RedisCacheWriter;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;

/** Runs the contract on a real Redis, from which the command KEYS has been removed. */
@EnabledIf(value = "hasRedis", disabledReason = "redis-server is not installed")
class RedisTest extends StoreContract {

  private static final RedisCacheConfiguration FOR_AN_HOUR =
      RedisCacheConfiguration.defaultCacheConfig().entryTtl(Duration.ofHours(1));

  private static Process server;
  private static LettuceConnectionFactory connections;
  private static StringRedisTemplate redis;

  RedisTest() {
    super(ANY_STORE, "Redis 0 3600000 [size]");
  }

  static boolean hasRedis() {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
        .anyMatch(folder -> new File(folder, "redis-server").canExecute());
  }

  @BeforeAll
  static void startRedis() throws IOException {
    int port;
    try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    server =
        new ProcessBuilder(
                "redis-server",
                "--bind",
                "127.0.0.1",
                "--port",
                "" + port,
                "--save",
                "",
                "--rename-command",
                "KEYS",
                "")
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    connections = new LettuceConnectionFactory("127.0.0.1", port);
    connections.afterPropertiesSet();
    redis = new StringRedisTemplate(connections);
    await().atMost(Duration.ofMinutes(1)).ignoreExceptions().until(() -> !redis.hasKey("started"));
  }

  @AfterAll
  static void stopRedis() {
    connections.destroy();
    server.destroy();
  }

  @Override
  CacheManager newManager() {
    try (var connection = connections.getConnection()) {
      connection.serverCommands().flushAll();
    }
    return RedisCacheManager.builder(immediateWriter())
        .cacheDefaults(FOR_AN_HOUR)
        .withInitialCacheConfigurations(
            Map.of("p*", FOR_AN_HOUR, "bare", FOR_AN_HOUR.disableKeyPrefix()))
        .build();
  }

  /** Spring Data Redis 4 would otherwise return from a write before it has happened. */
  private static RedisCacheWriter immediateWriter() {
    var writer = RedisCacheWriter.nonLockingRedisCacheWriter(connections);
    Internals.instanceFields(writer.getClass()).stream()
        .filter(field -> field.getName().equals("asynchronousWrites"))
        .forEach(field -> Internals.write(writer, field, false));
    return writer;
  }

  @Test
  void countsAndClearsOnlyItsOwnKeys() {
    redis.opsForValue().set("session:1", "kept");
    shop.missesAmong(LongStream.range(0, 1_200).toArray());
    await().atMost(Duration.ofMinutes(2)).until(() -> shop.row().get("entries").asInt() == 1_200);
    assertTrue(shop.row().get("shared").asBoolean());

    assertEquals(Outcome.applied(0), shop.cache("p*").invalidateAll(""));
    assertTrue(shop.cache("bare").invalidateAll("").reason().contains("no prefix"));
    assertEquals(Outcome.applied(1_200), cache.invalidateAll(""));
    assertEquals("kept", redis.opsForValue().get("session:1"));
    assertFalse(redis.hasKey("prices::7"));
  }

  @Test
  void evictsAKeyOfSeveralParts() {
    shop.prices.inCurrency("tea", 2);
    String id = new SimpleKey("tea", 2).toString();
    assertEquals(Outcome.applied(1), cache.invalidate(id, ""));
  }

  @Test
  void countsFuturesThatOnlyLaterTurnOutToBeMisses() {
    String first = shop.prices.later(1).join();
    await().until(() -> redis.hasKey("prices::1"));
    assertEquals(first, shop.prices.later(1).join());
    assertEquals(shop.prices.laterOnce(2).join(), shop.prices.laterOnce(2).join());
    await().untilAsserted(() -> assertCounts(2, 2));
  }

  @Test
  void namesTheServerThatItShares() {
    assertTrue(
        json(cache.getDetails()).get("sharedId").asString().matches("[0-9a-f]{40}/0/prices::"));
  }
}
