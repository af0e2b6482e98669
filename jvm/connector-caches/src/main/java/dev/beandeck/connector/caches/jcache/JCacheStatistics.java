package dev.beandeck.connector.caches.jcache;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.caches.application.LookupSource;
import java.lang.management.ManagementFactory;
import java.util.Optional;
import javax.cache.Cache;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/**
 * The standard statistics of a JCache cache. Applications hold these caches directly, so nothing
 * can be put in front of them. The statistics are turned on if need be, and off again on closing.
 */
final class JCacheStatistics implements LookupSource {

  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final Cache<?, ?> cache;
  private final ObjectName name;
  private final boolean turnedOn;

  private JCacheStatistics(Cache<?, ?> cache) throws JMException {
    this.cache = cache;
    name =
        new ObjectName(
            "javax.cache:type=CacheStatistics,CacheManager=%s,Cache=%s"
                .formatted(
                    sanitized(cache.getCacheManager().getURI().toString()),
                    sanitized(cache.getName())));
    turnedOn = !server.isRegistered(name);
    if (turnedOn) {
      cache.getCacheManager().enableStatistics(cache.getName(), true);
    }
  }

  static LookupSource of(Cache<?, ?> cache) {
    try {
      return new JCacheStatistics(cache);
    } catch (JMException | RuntimeException failure) {
      ConnectorErrors.log(failure);
      return LookupSource.none("Its JCache statistics could not be turned on.");
    }
  }

  @Override
  public long hits() {
    return read("CacheHits");
  }

  @Override
  public long misses() {
    return read("CacheMisses");
  }

  @Override
  public Optional<String> whyUncounted() {
    return server.isRegistered(name)
        ? Optional.empty()
        : Optional.of("Its JCache statistics are turned off.");
  }

  @Override
  public void close() {
    try {
      if (turnedOn && !cache.isClosed()) {
        cache.getCacheManager().enableStatistics(cache.getName(), false);
      }
    } catch (RuntimeException closedMeanwhile) {
      ConnectorErrors.log(closedMeanwhile);
    }
  }

  private long read(String attribute) {
    try {
      return (Long) server.getAttribute(name, attribute);
    } catch (JMException turnedOff) {
      return 0;
    }
  }

  /** As the standard prescribes. */
  private static String sanitized(String text) {
    return text.replaceAll("[,:=\n]", ".");
  }
}
