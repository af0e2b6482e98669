package dev.beandeck.connector.caches.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.Internals;
import dev.beandeck.connector.caches.application.Eviction;
import dev.beandeck.connector.caches.store.Store;
import dev.beandeck.connector.caches.store.StoreExpiry;
import dev.beandeck.connector.discovery.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.springframework.cache.Cache;
import org.springframework.data.redis.cache.RedisCache;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.Cursor;
import org.springframework.data.redis.core.ScanOptions;
import org.springframework.data.redis.util.ByteUtils;

/**
 * A cache of Spring Data Redis. Spring clears one with {@code KEYS}, which stops Redis for every
 * client until it is done, so this class sends its own {@code SCAN} and {@code UNLINK}.
 */
final class RedisStore extends Store implements Eviction {

  private static final int KEYS_PER_COMMAND = 1_000;

  /** Counting one cache scans the whole database, so a larger one is left alone. */
  private static final long MAX_KEYS_TO_COUNT = 100_000;

  private static final long MIN_COUNT_AGE_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final long MAX_COUNT_AGE_NANOS = TimeUnit.MINUTES.toNanos(5);

  /** A JVM rests this many times as long as it has counted, for all its caches together. */
  private static final int REST_FACTOR = 50;

  private static final int UNKNOWN = -1;

  /** Its thread ends when it is idle, so it needs no closing. */
  private static final ExecutorService COUNTER =
      new ThreadPoolExecutor(
          0,
          1,
          100,
          TimeUnit.MILLISECONDS,
          new LinkedBlockingQueue<>(),
          task -> Threads.newDaemon("redis-counter", task));

  private static volatile long restsUntil = System.nanoTime();

  private final RedisCache cache;
  private final RedisCacheConfiguration settings;
  private final Optional<RedisConnectionFactory> connections;
  private final StoreExpiry expiry;
  private Future<?> counting = CompletableFuture.completedFuture(null);
  private volatile int entries = UNKNOWN;
  private volatile long answeredAt;
  private volatile long countedAt = System.nanoTime() - MIN_COUNT_AGE_NANOS;

  private RedisStore(RedisCache cache) {
    super("Redis", cache);
    this.cache = cache;
    settings = cache.getCacheConfiguration();
    connections =
        Internals.heldBy(cache.getNativeCache(), RedisConnectionFactory.class).stream().findFirst();
    expiry = expiryOf(settings);
  }

  static Store of(Cache cache) {
    return new RedisStore((RedisCache) cache);
  }

  @Override
  public boolean isShared() {
    return true;
  }

  /** An address would not do: {@code localhost} is another server on each node. */
  @Override
  public Optional<String> sharedId() {
    try {
      String server =
          withConnection(
              connection -> connection.serverCommands().info("server").getProperty("run_id"));
      Object factory = connections.orElseThrow();
      Object database =
          Internals.call(factory, Internals.method(factory.getClass(), "getDatabase"));
      return Optional.ofNullable(server).map(id -> id + "/" + database + "/" + prefix());
    } catch (RuntimeException notAllowedOrDown) {
      return Optional.empty();
    }
  }

  /** The latest count. The next one is made on another thread, so no poll waits for Redis. */
  @Override
  public synchronized int count() {
    if (counting.isDone()
        && System.nanoTime() - countedAt >= MIN_COUNT_AGE_NANOS
        && whyNotClear().isEmpty()) {
      counting = COUNTER.submit(this::recount);
    }
    return Math.max(0, entries);
  }

  /** A count waits for as long as Redis is down, and its thread must not outlast the agent. */
  @Override
  public synchronized void stopWatching() {
    counting.cancel(true);
  }

  @Override
  public boolean isCountable() {
    // While Redis does not answer, the last count grows old.
    return entries != UNKNOWN && System.nanoTime() - answeredAt < MAX_COUNT_AGE_NANOS;
  }

  @Override
  public StoreExpiry expiry() {
    return expiry;
  }

  @Override
  protected Optional<String> whySizeIsFixed() {
    return Optional.of(
        "Redis limits the memory of the whole server, and not the entries of one cache.");
  }

  @Override
  protected Optional<String> whyExpiryIsFixed() {
    return Optional.of(
        "Redis gives each entry its time to live when it is written, and all nodes must agree on it. Change it in the configuration.");
  }

  @Override
  protected String whyUnlisted() {
    return "Listing the keys of one cache would scan the whole Redis database.";
  }

  @Override
  public boolean takesText() {
    return true;
  }

  @Override
  public Optional<String> whyNotEvict() {
    try {
      prefix();
    } catch (RuntimeException needsARequest) {
      return Optional.of(
          "The application computes its key prefix only during a request, so its keys are not known.");
    }
    return connections.isPresent()
        ? Optional.empty()
        : Optional.of(
            "The application has its own RedisCacheWriter, whose connection to Redis could not be found.");
  }

  @Override
  public Optional<String> whyNotClear() {
    return whyNotEvict().or(this::whyUnsearchable);
  }

  private Optional<String> whyUnsearchable() {
    if (prefix().isEmpty()) {
      return Optional.of(
          "Its keys have no prefix, so they cannot be told from other keys in Redis.");
    }
    return new String(serialized(prefix()), UTF_8).equals(prefix())
        ? Optional.empty()
        : Optional.of("Its keys are not stored as text, so Redis cannot search for them.");
  }

  @Override
  public Optional<Long> evict(Collection<Object> ids) {
    List<byte[]> keys = ids.stream().map(id -> serialized(prefix() + id)).toList();
    return Optional.of(changed(withConnection(connection -> unlink(connection, keys))));
  }

  @Override
  public Optional<Long> clear() {
    return Optional.of(
        changed(withConnection(connection -> scan(connection, keys -> unlink(connection, keys)))));
  }

  private long changed(long removed) {
    entries = UNKNOWN;
    countedAt = System.nanoTime() - MIN_COUNT_AGE_NANOS;
    return removed;
  }

  private void recount() {
    long start = System.nanoTime();
    try {
      if (start - restsUntil >= 0) {
        countedAt = start;
        entries =
            withConnection(
                connection ->
                    connection.serverCommands().dbSize() > MAX_KEYS_TO_COUNT
                        ? UNKNOWN
                        : (int) scan(connection, List::size));
        long now = System.nanoTime();
        answeredAt = now;
        restsUntil = now + Math.min(REST_FACTOR * (now - start), TimeUnit.MINUTES.toNanos(1));
      }
    } catch (RuntimeException | LinkageError failure) {
      entries = UNKNOWN;
      ConnectorErrors.log(failure);
    }
  }

  /** Passes the cache's keys on in batches, and adds up the answers. */
  private long scan(RedisConnection connection, ToLongFunction<List<byte[]>> batches) {
    String pattern = prefix().replaceAll("[\\\\*?\\[\\]]", "\\\\$0") + "*";
    long total = 0;
    List<byte[]> batch = new ArrayList<>();
    try (Cursor<byte[]> keys =
        connection
            .keyCommands()
            .scan(ScanOptions.scanOptions().match(pattern).count(KEYS_PER_COMMAND).build())) {
      while (keys.hasNext()) {
        batch.add(keys.next());
        if (batch.size() == KEYS_PER_COMMAND || !keys.hasNext()) {
          total += batches.applyAsLong(batch);
          batch.clear();
        }
      }
    }
    return total;
  }

  private static long unlink(RedisConnection connection, List<byte[]> keys) {
    return connection.keyCommands().unlink(keys.toArray(byte[][]::new));
  }

  private String prefix() {
    return settings.usePrefix() ? settings.getKeyPrefixFor(cache.getName()) : "";
  }

  private byte[] serialized(String key) {
    return ByteUtils.getBytes(settings.getKeySerializationPair().write(key));
  }

  /** The client may start its threads here, and they must not inherit the agent's class loader. */
  private <T> T withConnection(Function<RedisConnection, T> work) {
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    thread.setContextClassLoader(cache.getClass().getClassLoader());
    try (RedisConnection connection = connections.orElseThrow().getConnection()) {
      return work.apply(connection);
    } finally {
      thread.setContextClassLoader(own);
    }
  }

  /**
   * By its fields, which differ between versions. An application's own function is never called.
   */
  private static StoreExpiry expiryOf(RedisCacheConfiguration settings) {
    Optional<Duration> fixed =
        Internals.heldBy(settings, Duration.class).stream()
            .findFirst()
            .or(
                () ->
                    Optional.of(Internals.read(settings, "ttlFunction"))
                        .filter(
                            function ->
                                function
                                    .getClass()
                                    .getSimpleName()
                                    .equals("FixedDurationTtlFunction"))
                        .flatMap(
                            function ->
                                Internals.heldBy(function, Duration.class).stream().findFirst()));
    if (fixed.isEmpty()) {
      return StoreExpiry.UNKNOWN;
    }
    long millis = fixed.get().toMillis();
    if (millis <= 0) {
      return StoreExpiry.NONE;
    }
    return isTimeToIdle(settings) ? StoreExpiry.timeToIdle(millis) : StoreExpiry.timeToLive(millis);
  }

  private static boolean isTimeToIdle(RedisCacheConfiguration settings) {
    try {
      return settings.isTimeToIdleEnabled();
    } catch (NoSuchMethodError beforeVersion32) {
      return false;
    }
  }
}
