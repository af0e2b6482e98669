package dev.beandeck.connector.pools;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.RecordMethodCache;
import dev.beandeck.connector.RepeatingTask;
import dev.beandeck.connector.discovery.Coverage;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** The pools of one integration, with the thread that looks at them between polls. */
public final class WatchedPools implements AutoCloseable {

  /** Also the lock, as the copies of the connector in one JVM share nothing else. */
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  private static final BeanName TYPE = BeanName.ofType("DataSource");
  private static final Duration TICK = Duration.ofMillis(250);

  /** In the order in which they were found, in which pools with one name are numbered. */
  private final List<Pool> known = new ArrayList<>();

  /** Those of the known pools that no other copy of the connector publishes. */
  private final Map<Pool, WatchedPool> published = new ConcurrentHashMap<>();

  private RepeatingTask monitor;

  /** An attribute of each pool that any copy of the connector has published. */
  public static List<Object> attributeOfAll(String attribute) {
    List<Object> values = new ArrayList<>();
    for (ObjectName name : SERVER.queryNames(TYPE.toPattern(), null)) {
      try {
        values.add(SERVER.getAttribute(name, attribute));
      } catch (JMException closedMeanwhile) {
        // It is no longer one of them.
      }
    }
    return values;
  }

  /** Adds the pools that are new, and drops those that have closed. */
  public void update(List<? extends Pool> found) {
    // First, so that a pool that replaces another gets its name.
    known.stream().filter(Pool::isClosed).toList().forEach(this::drop);
    for (Pool pool : found) {
      if (!pool.isClosed() && known.stream().noneMatch(other -> other.key() == pool.key())) {
        known.add(pool);
      }
    }
    known.stream().filter(pool -> !published.containsKey(pool)).forEach(this::publish);
    if (published.isEmpty()) {
      stopMonitor();
    } else {
      monitor = monitor == null ? new RepeatingTask("pools", TICK, this::tick, () -> {}) : monitor;
      monitor.ensureRunning();
    }
  }

  public Coverage coverage(List<String> waiting, List<String> problems) {
    Stream<String> unmeasured =
        published.values().stream().flatMap(pool -> pool.problem().stream());
    return new Coverage(
        known.size(), waiting, Stream.concat(problems.stream(), unmeasured.sorted()).toList());
  }

  public boolean isEmpty() {
    return known.isEmpty();
  }

  @Override
  public void close() {
    stopMonitor();
    List.copyOf(known).forEach(this::drop);
    RecordMethodCache.clear();
  }

  /** Does nothing while another copy publishes the pool, and takes over when that one detaches. */
  private void publish(Pool pool) {
    synchronized (SERVER) {
      if (attributeOfAll("Identity").contains(System.identityHashCode(pool.key()))) {
        return;
      }
      String name = pool.name();
      for (int copy = 2; SERVER.isRegistered(TYPE.with("name", name).toObjectName()); copy++) {
        name = pool.name() + " #" + copy;
      }
      var watched = new WatchedPool(name, pool);
      published.put(pool, watched);
      watched.publish(TYPE.with("name", name));
    }
  }

  private void drop(Pool pool) {
    known.remove(pool);
    // The copy that takes over must find the pool without hooks.
    synchronized (SERVER) {
      Optional.ofNullable(published.remove(pool)).ifPresent(WatchedPool::close);
    }
  }

  private void tick() {
    for (WatchedPool pool : published.values()) {
      try {
        pool.tick();
      } catch (RuntimeException | LinkageError failure) {
        ConnectorErrors.log(failure);
      }
    }
  }

  private void stopMonitor() {
    if (monitor != null) {
      monitor.stop();
      monitor = null;
    }
  }
}
