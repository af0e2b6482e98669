package dev.beandeck.connector.pools.libraries;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Coverage;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.discovery.Threads;
import dev.beandeck.connector.pools.DataSourceSearch;
import dev.beandeck.connector.pools.WatchedPools;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the running HikariCP pools, of which HikariCP keeps no list. */
public final class HikariIntegration implements Integration {

  private static final Pattern HOUSEKEEPER_THREAD = Pattern.compile("(?s)(.+)[ :]housekeeper");
  private static final String HOUSEKEEPER = HikariPool.class.getName() + "$HouseKeeper";

  private final DataSourceSearch<HikariDataSource> search =
      new DataSourceSearch<>(HikariDataSource.class);
  private final WatchedPools pools = new WatchedPools();
  private final Map<HikariPool, HikariStockBeans> stockBeans = new HashMap<>();
  private List<String> missedLastTime = List.of();
  private List<String> unreachable = List.of();

  @Override
  public Coverage update(Application application) {
    search.forget(HikariDataSource::isClosed);
    watch(search.inDataSources(application), application);
    List<String> running = unwatchedPools();
    if (!unreachable.containsAll(running)) {
      watch(search.inAllBeans(application), application);
      running = unwatchedPools();
    }
    // A pool has its thread a moment before a bean holds it, so it takes two scans to give up.
    unreachable = running.stream().filter(missedLastTime::contains).toList();
    missedLastTime = running;
    return pools.coverage(
        List.of(), unreachable.stream().map(name -> whyUnwatched(name, application)).toList());
  }

  @Override
  public void detach() {
    stockBeans.values().forEach(HikariStockBeans::close);
    stockBeans.clear();
    pools.close();
  }

  private void watch(
      List<DataSourceSearch.Found<HikariDataSource>> dataSources, Application application) {
    Set<HikariPool> running = new LinkedHashSet<>();
    for (var found : dataSources) {
      // A data source starts its pool with its first connection.
      if (found.dataSource().getHikariPoolMXBean() instanceof HikariPool pool) {
        running.add(pool);
      }
    }
    // Every running pool has scheduled its housekeeping, wherever the application holds it.
    for (Object task : application.scheduledTasks()) {
      if (task.getClass().getName().equals(HOUSEKEEPER)
          && Internals.read(task, "this$0") instanceof HikariPool pool) {
        running.add(pool);
      }
    }
    List<HikariAdapter> adapters =
        running.stream().map(HikariAdapter::new).filter(pool -> !pool.isClosed()).toList();
    pools.update(adapters);
    // The starter promises these too. The agent adds nothing outside its own domain.
    if (!application.isAgent()) {
      publishStockBeans(adapters);
    }
  }

  private void publishStockBeans(List<HikariAdapter> running) {
    for (HikariPool pool : List.copyOf(stockBeans.keySet())) {
      if (pool.poolState == HikariPool.POOL_SHUTDOWN) {
        stockBeans.remove(pool).close();
      }
    }
    running.forEach(
        pool -> stockBeans.computeIfAbsent(pool.key(), key -> new HikariStockBeans(pool)));
  }

  /** The names of the pools that have a housekeeper thread and no MBean. */
  private static List<String> unwatchedPools() {
    List<String> names = new ArrayList<>();
    for (Thread thread : Threads.all()) {
      Matcher housekeeper = HOUSEKEEPER_THREAD.matcher(thread.getName());
      if (housekeeper.matches() && usesThisHikari(thread)) {
        names.add(housekeeper.group(1));
      }
    }
    WatchedPools.attributeOfAll("PoolName").forEach(names::remove);
    return names;
  }

  /** Each WAR on a server may have a copy of HikariCP, and then has an integration for it too. */
  private static boolean usesThisHikari(Thread thread) {
    try {
      return Class.forName(HikariPool.class.getName(), false, thread.getContextClassLoader())
          == HikariPool.class;
    } catch (ClassNotFoundException | IllegalStateException | LinkageError absentOrUndeployed) {
      return false;
    }
  }

  private static String whyUnwatched(String name, Application application) {
    return application.isAgent()
        ? "The pool \"%s\" is running but could not be reached. Set registerMbeans=true on it."
            .formatted(name)
        : "The pool \"%s\" is running but no bean holds it. Attach the agent, which finds it."
            .formatted(name);
  }
}
