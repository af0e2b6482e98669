package dev.beandeck.connector.caches.application;

import java.util.Optional;

/** Where a cache's hits and misses come from. */
public interface LookupSource extends AutoCloseable {

  long hits();

  long misses();

  /** Why the two counts mean nothing. */
  default Optional<String> whyUncounted() {
    return Optional.empty();
  }

  @Override
  void close();

  static LookupSource none(String reason) {
    return new LookupSource() {
      @Override
      public long hits() {
        return 0;
      }

      @Override
      public long misses() {
        return 0;
      }

      @Override
      public Optional<String> whyUncounted() {
        return Optional.of(reason);
      }

      @Override
      public void close() {}
    };
  }
}
