package dev.beandeck.connector.caches.jcache;

import dev.beandeck.connector.caches.application.Eviction;
import dev.beandeck.connector.caches.store.Store;
import java.util.Collection;
import java.util.Optional;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;

/** Evicts through the JCache standard, and never lets that reach a cache writer. */
public final class JCacheEviction implements Eviction {

  private final Cache<Object, Object> cache;
  private final boolean writesThrough;

  public JCacheEviction(Cache<Object, Object> cache, Store store) {
    this.cache = cache;
    writesThrough = store.writesThrough().orElseGet(() -> writesThrough(cache));
  }

  @Override
  public Optional<String> whyNotEvict() {
    return writesThrough
        ? Optional.of(
            "The cache writes through, so removing one key would delete the data behind it. Clearing the cache is safe.")
        : Optional.empty();
  }

  @Override
  @SuppressWarnings("unchecked")
  public Optional<Long> evict(Collection<Object> keys) {
    Class<?> keyType = cache.getConfiguration(Configuration.class).getKeyType();
    return Optional.of(keys.stream().filter(keyType::isInstance).filter(cache::remove).count());
  }

  /** Unlike {@code removeAll}, this tells no writer and no listener. */
  @Override
  public Optional<Long> clear() {
    cache.clear();
    return Optional.empty();
  }

  @SuppressWarnings("unchecked")
  private static boolean writesThrough(Cache<Object, Object> cache) {
    try {
      return cache.getConfiguration(CompleteConfiguration.class).isWriteThrough();
    } catch (RuntimeException cannotTell) {
      return true;
    }
  }
}
