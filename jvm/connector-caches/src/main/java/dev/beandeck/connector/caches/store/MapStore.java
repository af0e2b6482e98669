package dev.beandeck.connector.caches.store;

import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A plain map, which is what Spring uses when the application has no cache library. */
public final class MapStore extends Store {

  private final ConcurrentHashMap<?, ?> map;

  public MapStore(ConcurrentHashMap<?, ?> map) {
    super("ConcurrentMap", map);
    this.map = map;
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public Stream<Object> keys() {
    return map.keySet().stream().map(Object.class::cast);
  }

  @Override
  public Object peek(Object key) {
    return map.get(key);
  }

  @Override
  public int count() {
    return map.size();
  }

  @Override
  public Optional<Integer> limit() {
    return Optional.of(0);
  }

  @Override
  public StoreExpiry expiry() {
    return StoreExpiry.NONE;
  }

  @Override
  protected Optional<String> whySizeIsFixed() {
    return Optional.of("A plain map cannot have a limit. Add a cache library such as Caffeine.");
  }

  @Override
  protected Optional<String> whyExpiryIsFixed() {
    return Optional.of("A plain map cannot have an expiry. Add a cache library such as Caffeine.");
  }
}
