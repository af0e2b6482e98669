package dev.beandeck.connector.notifications.setup;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.RepeatingTask;
import dev.beandeck.connector.Waiting;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.WatchedTable;
import dev.beandeck.connector.notifications.WatchedTables;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.openmbean.CompositeData;

/**
 * A unit's caches, and the application caches that an admin has tied to tables. Those are cleared
 * through their MBeans, on a thread of their own, because clearing a remote store takes time.
 */
final class TiedCaches implements Invalidator, AutoCloseable {
  /** However many changes arrive, a cache is cleared no more often than this. */
  private static final Duration INTERVAL = Duration.ofMillis(100);

  private static final Duration RETRY_DELAY = Duration.ofSeconds(1);
  private static final String NAME = "(?:[\\p{L}_][\\p{L}\\d_$]*|\"[^\",]+\"|`[^`,]+`)";
  private static final Pattern TABLE = Pattern.compile(NAME + "(?:\\." + NAME + ")?");

  private final RepeatingTask thread =
      new RepeatingTask("tied-caches", INTERVAL, this::clearChanged, () -> {});
  private final Invalidator unit;
  private final Set<String> entities = new HashSet<>();
  private final Set<String> tied;
  private final List<WatchedTable> tables;
  private final Set<String> changed = ConcurrentHashMap.newKeySet();
  private volatile ChangeFeed feed;

  /** The ties are the tables of each cache. */
  TiedCaches(Invalidator unit, Map<String, List<String>> ties) {
    this.unit = unit;
    tied = ties.keySet();
    var all = new WatchedTables(unit.tables());
    unit.tables().forEach(table -> entities.addAll(table.entities()));
    ties.forEach(
        (cache, names) -> {
          var link = new WatchedTable.Link(cache, cache, List.of(), false);
          names.forEach(name -> all.add(name.replaceAll("[\"`]", ""), name, link));
        });
    tables = all.all();
  }

  static List<String> parseTables(String list) {
    List<String> names =
        Stream.of(list.split(",", -1)).map(String::strip).filter(name -> !name.isEmpty()).toList();
    for (String name : names) {
      if (!TABLE.matcher(name).matches()) {
        throw new Refusal(
            "\"%s\" is not a table's name. Write it as in SQL, such as orders or sales.\"Order\"."
                .formatted(name));
      }
    }
    return names.stream().distinct().toList();
  }

  /** A cache that cannot be cleared is reported in this feed. */
  void start(ChangeFeed reportTo) {
    feed = reportTo;
    if (!tied.isEmpty()) {
      thread.ensureRunning();
    }
  }

  @Override
  public List<WatchedTable> tables() {
    return tables;
  }

  @Override
  public boolean hasTenantSchemas() {
    return unit.hasTenantSchemas();
  }

  @Override
  public Optional<String> idOf(WatchedTable.Link link, List<String> values) {
    return unit.idOf(link, values);
  }

  @Override
  public void invalidate(String entity, String id) {
    if (tied.contains(entity)) {
      changed.add(entity);
    }
    if (entities.contains(entity)) {
      unit.invalidate(entity, id);
    }
  }

  @Override
  public void close() {
    thread.stop();
  }

  private void clearChanged() {
    List<Fault> faults = new ArrayList<>();
    for (String cache : List.copyOf(changed)) {
      Set<ObjectName> beans = beansOf(cache);
      // A cache gets its MBean a moment after its first entries, so the change waits for that.
      if (beans.isEmpty()) {
        continue;
      }
      changed.remove(cache);
      Optional<String> problem = clear(beans);
      if (problem.isPresent()) {
        changed.add(cache);
        faults.add(Fault.of(Fault.Code.CLEAR_FAILED, cache, problem.get()));
      }
    }
    feed.clearingFailed(faults);
    if (!faults.isEmpty()) {
      Waiting.until(thread::isStopped, RETRY_DELAY);
    }
  }

  private static Set<ObjectName> beansOf(String cache) {
    ObjectName pattern = BeanName.ofType("ApplicationCache").with("entity", cache).toPattern();
    return ManagementFactory.getPlatformMBeanServer().queryNames(pattern, null);
  }

  /** Returns why it failed. */
  private static Optional<String> clear(Set<ObjectName> beans) {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    try {
      for (ObjectName bean : beans) {
        var outcome =
            (CompositeData)
                server.invoke(
                    bean, "invalidateAll", new Object[] {""}, new String[] {"java.lang.String"});
        if (!Boolean.TRUE.equals(outcome.get("applied"))) {
          return Optional.of(String.valueOf(outcome.get("reason")));
        }
      }
      return Optional.empty();
    } catch (JMException | RuntimeException failure) {
      return Optional.of(Refusal.reasonFor(failure));
    }
  }
}
