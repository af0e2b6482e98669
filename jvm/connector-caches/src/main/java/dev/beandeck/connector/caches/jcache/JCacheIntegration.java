package dev.beandeck.connector.caches.jcache;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.RecordMethodCache;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.caches.application.ApplicationCache;
import dev.beandeck.connector.caches.application.CacheManagerBean;
import dev.beandeck.connector.caches.store.JCacheStore;
import dev.beandeck.connector.caches.store.Store;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Coverage;
import dev.beandeck.connector.discovery.Integration;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;
import javax.management.JMException;

/** Lists the JCache caches that neither Hibernate nor Spring uses. It runs after those two. */
public final class JCacheIntegration implements Integration {

  private final IdentityHashMap<CacheManager, WatchedManager> watched = new IdentityHashMap<>();

  @Override
  public Coverage update(Application application) {
    Set<CacheManager> managers = new LinkedHashSet<>(application.beansOfType(CacheManager.class));
    try {
      managers.addAll(registeredManagers(application));
    } catch (ConcurrentModificationException changing) {
      managers.addAll(watched.keySet());
    }
    managers.removeIf(CacheManager::isClosed);
    for (CacheManager gone : List.copyOf(watched.keySet())) {
      if (!managers.contains(gone)) {
        watched.remove(gone).close();
      }
    }
    Set<Integer> taken =
        CacheManagerBean.storesListedBesides(
            watched.values().stream()
                .map(manager -> manager.bean)
                .filter(Objects::nonNull)
                .toList());
    List<String> problems = new ArrayList<>();
    for (CacheManager manager : managers) {
      try {
        watched.computeIfAbsent(manager, WatchedManager::new).update(taken, problems);
      } catch (JMException | RuntimeException | LinkageError failure) {
        problems.add(
            "The caches of %s could not be read: %s"
                .formatted(nameOf(manager), Refusal.reasonFor(failure)));
      }
    }
    return new Coverage(watched.size(), problems);
  }

  @Override
  public void detach() {
    watched.values().forEach(WatchedManager::close);
    watched.clear();
    RecordMethodCache.clear();
  }

  /** Asking JCache or a provider for these would create them, so their registries are read. */
  private static List<CacheManager> registeredManagers(Application application) {
    Object registry = Internals.read(null, Internals.field(Caching.class, "CACHING_PROVIDERS"));
    List<CachingProvider> providers;
    synchronized (registry) {
      providers = heldInMaps(registry, CachingProvider.class).toList();
    }
    return providers.stream()
        .flatMap(provider -> heldInMaps(provider, CacheManager.class))
        // On a server that shares JCache, the starter must leave other applications alone.
        .filter(manager -> application.isAgent() || isOwn(manager))
        .toList();
  }

  private static boolean isOwn(CacheManager manager) {
    ClassLoader own = JCacheIntegration.class.getClassLoader();
    return Caching.class.getClassLoader().equals(own) || own.equals(manager.getClassLoader());
  }

  private static <T> Stream<T> heldInMaps(Object owner, Class<T> type) {
    return Internals.instanceFields(owner.getClass()).stream()
        .filter(field -> Map.class.isAssignableFrom(field.getType()))
        .flatMap((Field field) -> valuesWithin(Internals.read(owner, field)))
        .filter(type::isInstance)
        .map(type::cast);
  }

  private static Stream<Object> valuesWithin(Object value) {
    return value instanceof Map<?, ?> map
        ? List.copyOf(map.values()).stream().flatMap(JCacheIntegration::valuesWithin)
        : Stream.ofNullable(value);
  }

  /** After the file that configures it, whose folder differs from node to node. */
  private static String nameOf(CacheManager manager) {
    String uri = manager.getURI().toString();
    return uri.contains("/") ? uri.substring(uri.lastIndexOf('/') + 1) : "jcache";
  }

  /** It has an MBean only once it has a cache to list, as most managers are Hibernate's alone. */
  private static final class WatchedManager implements AutoCloseable {

    private final CacheManager manager;
    private final IdentityHashMap<Cache<?, ?>, Store> stores = new IdentityHashMap<>();
    private final Map<Store, ApplicationCache.Parts> parts = new HashMap<>();
    private CacheManagerBean bean;

    WatchedManager(CacheManager manager) {
      this.manager = manager;
    }

    void update(Set<Integer> taken, List<String> problems) throws JMException {
      Map<String, ApplicationCache.Parts> listed = new HashMap<>();
      List<Cache<Object, Object>> caches = new ArrayList<>();
      for (String name : manager.getCacheNames()) {
        Cache<Object, Object> cache = Store.isHibernatesOwn(name) ? null : manager.getCache(name);
        if (cache == null) {
          continue;
        }
        if (listed.size() == CacheManagerBean.MAX_CACHES) {
          problems.add(CacheManagerBean.tooManyCachesIn(nameOf(manager)));
          break;
        }
        caches.add(cache);
        Store store = stores.computeIfAbsent(cache, unused -> JCacheStore.of(cache));
        if (!taken.contains(store.id())) {
          listed.put(name, parts.computeIfAbsent(store, unused -> partsOf(cache, store)));
        }
      }
      stores.keySet().retainAll(new HashSet<>(caches));
      parts.values().retainAll(new HashSet<>(listed.values()));
      if (bean == null && !listed.isEmpty()) {
        ClassLoader loader =
            Objects.requireNonNullElse(
                manager.getClassLoader(), manager.getClass().getClassLoader());
        bean = new CacheManagerBean(nameOf(manager), manager, loader);
        bean.publish();
      }
      if (bean != null) {
        bean.show(listed);
      }
    }

    @Override
    public void close() {
      if (bean != null) {
        bean.close();
      }
    }

    private static ApplicationCache.Parts partsOf(Cache<Object, Object> cache, Store store) {
      return new ApplicationCache.Parts(
          cache.getName(),
          "JCache",
          store,
          new JCacheEviction(cache, store),
          JCacheStatistics.of(cache));
    }
  }
}
