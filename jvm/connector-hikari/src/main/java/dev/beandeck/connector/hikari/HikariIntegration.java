package dev.beandeck.connector.hikari;

import com.zaxxer.hikari.pool.HikariPool;
import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.RecordMethodCache;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Coverage;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.discovery.Threads;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.management.JMException;

/** Publishes an MBean for each running HikariCP pool. It changes nothing in the pool. */
public final class HikariIntegration implements Integration {

  private static final Pattern HOUSEKEEPER_THREAD = Pattern.compile("(?s)(.+)[ :]housekeeper");

  private final PoolFinder finder = new PoolFinder();
  private final Map<HikariPool, PoolBeans> watched = new LinkedHashMap<>();
  private List<String> missedLastTime = List.of();
  private List<String> unreachable = List.of();

  @Override
  public Coverage update(Application application) {
    watch(finder.find(application), application);
    List<String> running = unwatchedPools();
    if (!unreachable.containsAll(running)) {
      watch(finder.findInAllBeans(application), application);
      running = unwatchedPools();
    }
    // A pool has its thread a moment before a bean holds it, so it takes two scans to give up.
    unreachable = running.stream().filter(missedLastTime::contains).toList();
    missedLastTime = running;
    return new Coverage(
        watched.size(), unreachable.stream().map(name -> whyUnwatched(name, application)).toList());
  }

  @Override
  public void detach() {
    watched.values().forEach(PoolBeans::close);
    watched.clear();
    RecordMethodCache.clear();
  }

  private void watch(List<HikariPool> pools, Application application) {
    // First, so that a pool that replaces another gets its name.
    for (HikariPool closed :
        watched.keySet().stream().filter(HikariIntegration::isClosed).toList()) {
      watched.remove(closed).close();
    }
    for (HikariPool pool : pools) {
      if (!isClosed(pool) && !watched.containsKey(pool)) {
        watched.put(pool, beansFor(pool, application));
      }
    }
    watched.values().forEach(PoolBeans::publish);
  }

  private static PoolBeans beansFor(HikariPool pool, Application application) {
    var beans = new PoolBeans(pool);
    try {
      // The starter promises these too. The agent adds nothing outside its own domain.
      if (!application.isAgent()) {
        beans.publishStockBeans();
      }
    } catch (JMException failure) {
      ConnectorErrors.log(failure);
    }
    return beans;
  }

  private static boolean isClosed(HikariPool pool) {
    return pool.poolState == HikariPool.POOL_SHUTDOWN;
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
    PoolBeans.published("PoolName").forEach(names::remove);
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
