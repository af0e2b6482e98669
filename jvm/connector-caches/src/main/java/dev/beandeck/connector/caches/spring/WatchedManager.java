package dev.beandeck.connector.caches.spring;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.caches.application.ApplicationCache;
import dev.beandeck.connector.caches.application.CacheManagerBean;
import dev.beandeck.connector.caches.application.LookupRecorder;
import dev.beandeck.connector.caches.application.LookupSource;
import dev.beandeck.connector.caches.store.Store;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.management.JMException;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;

/** Everything that the connector keeps for one Spring cache manager, and how to undo it. */
final class WatchedManager implements AutoCloseable {

  /** The proxy is the cache itself where it is not counted. */
  private record WatchedCache(Cache cache, Cache proxy, ApplicationCache.Parts parts) {}

  private static final String NO_MAP =
      "Its cache manager does not keep its caches in a map, so its lookups cannot be counted.";

  private final CacheManager manager;
  private final CacheManagerBean bean;
  private final Optional<CacheMap> map;
  private final Map<String, WatchedCache> caches = new ConcurrentHashMap<>();
  private volatile boolean closed;

  WatchedManager(String name, CacheManager manager, ClassLoader loader) {
    this.manager = manager;
    bean = new CacheManagerBean(name, manager, loader);
    map = CacheMap.of(manager);
  }

  void start() throws JMException {
    bean.publish();
    map.ifPresent(own -> own.handOut(this::proxyOf));
  }

  CacheManagerBean bean() {
    return bean;
  }

  /** Lists its caches, except those whose stores are taken. Returns false if there are too many. */
  boolean update(Set<Integer> taken) {
    Map<String, Cache> present = map.map(CacheMap::caches).orElseGet(this::askManager);
    for (String name : List.copyOf(caches.keySet())) {
      // The application may have created a cache since the map was read.
      if (!present.containsKey(name) && !map.map(own -> own.has(name)).orElse(false)) {
        caches.remove(name).parts().lookups().close();
      }
    }
    Map<String, ApplicationCache.Parts> listed = new HashMap<>();
    boolean complete = true;
    for (var entry : present.entrySet()) {
      WatchedCache watched = watch(entry.getKey(), entry.getValue());
      complete &= watched != null;
      if (watched != null
          && !taken.contains(watched.parts().store().id())
          && !Store.isHibernatesOwn(entry.getKey())) {
        listed.put(entry.getKey(), watched.parts());
      }
    }
    bean.show(listed);
    return complete;
  }

  @Override
  public void close() {
    closed = true;
    map.ifPresent(CacheMap::restore);
    bean.close();
    caches.values().forEach(watched -> watched.parts().lookups().close());
    caches.clear();
  }

  /** Runs on the application's threads, at every lookup. */
  private Cache proxyOf(String name, Cache cache) {
    try {
      WatchedCache watched = watch(name, cache);
      return watched == null ? cache : watched.proxy();
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
      return cache;
    }
  }

  /** Null if there is no room for another cache. */
  @SuppressWarnings("ReferenceEquality")
  private WatchedCache watch(String name, Cache cache) {
    WatchedCache known = caches.get(name);
    // A manager without a map may make a new object each time that it is asked.
    if (known != null && (known.cache() == cache || map.isEmpty())) {
      return known;
    }
    if (closed || (known == null && caches.size() >= CacheManagerBean.MAX_CACHES)) {
      return null;
    }
    return caches.compute(
        name,
        (unused, latest) ->
            latest != null && latest.cache() == cache ? latest : watched(name, cache));
  }

  private WatchedCache watched(String name, Cache cache) {
    SpringStores.Backing backing = SpringStores.behind(cache);
    Cache proxy = cache;
    LookupSource lookups = LookupSource.none(NO_MAP);
    if (map.isPresent()) {
      var recorder = new LookupRecorder(backing.store());
      try {
        proxy = CountingCache.around(cache, backing.store(), recorder);
        lookups = recorder;
      } catch (RuntimeException | LinkageError failure) {
        lookups = LookupSource.none(Refusal.reasonFor(failure));
      }
    }
    return new WatchedCache(
        cache,
        proxy,
        new ApplicationCache.Parts(
            name, backing.api(), backing.store(), backing.eviction(), lookups));
  }

  private Map<String, Cache> askManager() {
    Map<String, Cache> found = new HashMap<>();
    for (String name : manager.getCacheNames()) {
      Cache cache = caches.containsKey(name) ? caches.get(name).cache() : manager.getCache(name);
      if (cache != null) {
        found.put(name, cache);
      }
    }
    return found;
  }
}
