package dev.beandeck.connector.caches.spring;

import dev.beandeck.connector.Internals;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.core.ResolvableType;

/**
 * The map in which a cache manager keeps its caches by name, as nearly all do. A view of it takes
 * its place, and hands out a proxy for each cache. So the manager stays the same object, the map
 * itself never changes, and a cache that is created later is counted at once.
 */
final class CacheMap {

  private final CacheManager manager;
  private final Field field;
  private final ConcurrentMap<?, ?> original;
  private Object view;

  private CacheMap(CacheManager manager, Field field) {
    this.manager = manager;
    this.field = field;
    original = (ConcurrentMap<?, ?>) Internals.read(manager, field);
  }

  static Optional<CacheMap> of(CacheManager manager) {
    // The last is that of the class furthest up. A subclass's own map holds caches still to be
    // added.
    return Internals.instanceFields(manager.getClass()).stream()
        .filter(
            field -> field.getType().isAssignableFrom(ConcurrentMap.class) && holdsCaches(field))
        .filter(field -> Internals.read(manager, field) instanceof ConcurrentMap)
        .reduce((lower, higher) -> higher)
        .map(field -> new CacheMap(manager, field));
  }

  Map<String, Cache> caches() {
    Map<String, Cache> caches = new HashMap<>();
    original.forEach((name, cache) -> caches.put((String) name, (Cache) cache));
    return caches;
  }

  boolean has(String name) {
    return original.containsKey(name);
  }

  void handOut(BiFunction<String, Cache, Cache> proxies) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          boolean isGet = method.getName().equals("get");
          Object result = isGet ? original.get(arguments[0]) : forward(method, arguments);
          boolean handsOut = isGet || method.getName().equals("computeIfAbsent");
          return handsOut && result != null
              ? proxies.apply((String) arguments[0], (Cache) result)
              : result;
        };
    // Defined by the connector's loader, so that the class goes when the agent does.
    view =
        Proxy.newProxyInstance(
            CacheMap.class.getClassLoader(), new Class<?>[] {ConcurrentMap.class}, handler);
    // Managers hold this lock while they create a cache.
    synchronized (original) {
      Internals.write(manager, field, view);
    }
  }

  /** Whatever has replaced the view since is not this class's to remove. */
  @SuppressWarnings("ReferenceEquality")
  void restore() {
    Object installed = Internals.read(manager, field);
    if (installed == view) {
      synchronized (installed) {
        Internals.write(manager, field, original);
      }
    }
  }

  private Object forward(Method method, Object[] arguments) throws Throwable {
    try {
      return method.invoke(original, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }

  private static boolean holdsCaches(Field field) {
    ResolvableType map = ResolvableType.forField(field).asMap();
    return map.resolveGeneric(0) == String.class
        && Cache.class.isAssignableFrom(map.getGeneric(1).toClass());
  }
}
