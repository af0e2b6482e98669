package dev.beandeck.connector.hibernate;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.net.URI;
import java.util.Properties;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.ehcache.jsr107.EhcacheCachingProvider;

/** A JCache provider that the connector knows nothing of: a real one behind plain interfaces. */
public final class OtherCachingProvider extends EhcacheCachingProvider {
  @Override
  public CacheManager getCacheManager(URI uri, ClassLoader loader, Properties properties) {
    return disguise(CacheManager.class, super.getCacheManager(uri, loader, properties));
  }

  private static <T> T disguise(Class<T> type, Object real) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              try {
                Object result = method.invoke(real, arguments);
                return result instanceof Cache ? disguise(Cache.class, result) : result;
              } catch (InvocationTargetException thrown) {
                throw thrown.getCause();
              }
            }));
  }
}
