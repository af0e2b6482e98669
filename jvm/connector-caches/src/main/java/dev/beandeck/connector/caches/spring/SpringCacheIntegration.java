package dev.beandeck.connector.caches.spring;

import dev.beandeck.connector.RecordMethodCache;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.caches.application.CacheManagerBean;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Coverage;
import dev.beandeck.connector.discovery.Integration;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import javax.management.JMException;
import org.springframework.cache.CacheManager;

/** Attaches the connector to the cache managers of Spring's cache abstraction. */
public final class SpringCacheIntegration implements Integration {

  private final IdentityHashMap<CacheManager, WatchedManager> watched = new IdentityHashMap<>();

  @Override
  @SuppressWarnings("ReferenceEquality")
  public Coverage update(Application application) {
    List<Managers.Found> managers = Managers.of(application);
    for (CacheManager known : List.copyOf(watched.keySet())) {
      if (managers.stream().noneMatch(found -> found.manager() == known)) {
        watched.remove(known).close();
      }
    }
    List<String> problems = new ArrayList<>();
    // The copies of the connector share only the MBean server, so that is their lock.
    synchronized (ManagementFactory.getPlatformMBeanServer()) {
      Set<Integer> taken =
          CacheManagerBean.storesListedBesides(
              watched.values().stream().map(WatchedManager::bean).toList());
      for (Managers.Found found : managers) {
        try {
          if (!taken.contains(System.identityHashCode(found.manager()))) {
            watch(found, taken, problems);
          }
        } catch (JMException | RuntimeException | LinkageError failure) {
          problems.add(
              "The caches of %s could not be read: %s"
                  .formatted(found.name(), Refusal.reasonFor(failure)));
        }
      }
    }
    return new Coverage(managers.size(), problems);
  }

  @Override
  public void detach() {
    watched.values().forEach(WatchedManager::close);
    watched.clear();
    RecordMethodCache.clear();
  }

  private void watch(Managers.Found found, Set<Integer> taken, List<String> problems)
      throws JMException {
    WatchedManager manager = watched.get(found.manager());
    if (manager == null) {
      manager = new WatchedManager(found.name(), found.manager(), found.loader());
      watched.put(found.manager(), manager);
      manager.start();
    }
    if (!manager.update(taken)) {
      problems.add(CacheManagerBean.tooManyCachesIn(found.name()));
    }
    // A manager that wraps another's caches has the same stores.
    taken.addAll(manager.bean().getStoreIds());
  }
}
