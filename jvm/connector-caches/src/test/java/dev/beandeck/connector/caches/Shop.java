package dev.beandeck.connector.caches;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.caches.jcache.JCacheIntegration;
import dev.beandeck.connector.caches.spring.SpringCacheIntegration;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.discovery.Library;
import dev.beandeck.connector.discovery.SpringBeans;
import dev.beandeck.connector.unit.CacheMXBean;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.zip.InflaterInputStream;
import javax.management.JMException;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A Spring application with cached methods, and the connector as a scanner would run it. */
final class Shop implements Application, AutoCloseable {

  static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();
  static final long SLOW_NANOS = 20_000_000;

  record Price(String product, int cents, Map<String, String> supplier) implements Serializable {}

  @Configuration
  @EnableCaching
  static class Caching {}

  /** Counts its own calls, which is the proof of every hit and miss. */
  static class Prices {
    private final AtomicInteger calls = new AtomicInteger();

    @Cacheable("prices")
    public Price of(Object key) {
      calls.incrementAndGet();
      return new Price(String.valueOf(key), 250, new TreeMap<>(Map.of("password", "hunter2")));
    }

    @Cacheable("prices")
    public String slowly(long key) {
      for (long start = System.nanoTime(); System.nanoTime() - start < SLOW_NANOS; ) {
        LockSupport.parkNanos(SLOW_NANOS);
      }
      return "slow";
    }

    @Cacheable(cacheNames = "prices", sync = true)
    public String synchronously(long key) {
      if (key < 0) {
        throw new IllegalStateException("No such product");
      }
      return "price " + calls.incrementAndGet();
    }

    @Cacheable("prices")
    public CompletableFuture<String> later(long key) {
      return CompletableFuture.supplyAsync(() -> "price " + calls.incrementAndGet());
    }

    @Cacheable(cacheNames = "prices", sync = true)
    public CompletableFuture<String> laterOnce(long key) {
      return CompletableFuture.supplyAsync(() -> "price " + calls.incrementAndGet());
    }

    @Cacheable(cacheNames = "prices", unless = "true")
    public String neverStored(long key) {
      return "free";
    }

    @Cacheable("prices")
    public String inCurrency(Object product, Object currency) {
      return "price " + calls.incrementAndGet();
    }

    @CacheEvict("prices")
    public void changed(Object key) {}

    public int calls() {
      return calls.get();
    }
  }

  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final Prices prices;
  private final List<Integration> integrations =
      List.of(new SpringCacheIntegration(), new JCacheIntegration());

  Shop(CacheManager manager) {
    this(beans -> beans.registerBean("cacheManager", CacheManager.class, () -> manager));
  }

  Shop(Consumer<AnnotationConfigApplicationContext> beans) {
    context.register(Caching.class, Prices.class);
    beans.accept(context);
    context.refresh();
    prices = context.getBean(Prices.class);
  }

  /** Answers the problems that the scan found. */
  List<String> scan() {
    List<String> problems = new ArrayList<>();
    integrations.forEach(integration -> problems.addAll(integration.update(this).problems()));
    return problems;
  }

  void detach() {
    integrations.forEach(Integration::detach);
  }

  /** Reads each key, and answers how many of them the method had to compute. */
  int missesAmong(long... keys) {
    int before = prices.calls();
    for (long key : keys) {
      prices.of(key);
    }
    return prices.calls() - before;
  }

  CacheMXBean cache(String name) {
    scan();
    var pattern = BeanName.ofType("ApplicationCache").with("entity", name).toPattern();
    ObjectName bean = SERVER.queryNames(pattern, null).iterator().next();
    return JMX.newMXBeanProxy(SERVER, bean, CacheMXBean.class);
  }

  /** What a poll would find, by manager and name. */
  Map<String, JsonNode> rows() {
    scan();
    Map<String, JsonNode> rows = new TreeMap<>();
    for (ObjectName manager :
        SERVER.queryNames(BeanName.ofType("CacheManager").toPattern(), null)) {
      JsonNode snapshot = snapshotOf(manager);
      for (JsonNode row : snapshot.get("caches")) {
        rows.put(snapshot.get("unit").asString() + "/" + row.get("name").asString(), row);
      }
    }
    return rows;
  }

  JsonNode row() {
    return rows().get("cacheManager/prices");
  }

  static JsonNode json(String text) {
    return JsonMapper.shared().readTree(text);
  }

  @Override
  public void close() {
    detach();
    context.close();
  }

  @Override
  public boolean isAgent() {
    return false;
  }

  @Override
  public boolean isStarting() {
    return false;
  }

  @Override
  public List<Class<?>> markersOf(Library library) {
    return List.of();
  }

  @Override
  public Integration integrationFor(Library library, Class<?> marker) {
    throw new UnsupportedOperationException();
  }

  @Override
  public List<Object> springContexts() {
    return List.of(context);
  }

  @Override
  public <T> List<T> beansOfType(Class<T> type) {
    return SpringBeans.ofType(context, type);
  }

  @Override
  public List<Object> scheduledTasks() {
    return List.of();
  }

  private static JsonNode snapshotOf(ObjectName manager) {
    try {
      JsonNode snapshot = json((String) SERVER.getAttribute(manager, "Snapshot"));
      if (!snapshot.has("deflated")) {
        return snapshot;
      }
      byte[] deflated = Base64.getUrlDecoder().decode(snapshot.get("deflated").asString());
      return json(
          new String(
              new InflaterInputStream(new ByteArrayInputStream(deflated)).readAllBytes(), UTF_8));
    } catch (JMException | IOException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
