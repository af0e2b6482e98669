package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.JsonObject;
import java.math.BigDecimal;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;

/** How often a statement ran with values that it had lately, which is what a cache would save. */
final class RecentKeys {

  static final int CAPACITY = 1_024;

  /** Races lose an update or two, which an estimate can bear. */
  private final int[] hashes = new int[CAPACITY];

  private final LongAdder lookups = new LongAdder();
  private final LongAdder repeated = new LongAdder();

  /** Calls no method of the application's. A value of another type never counts as repeated. */
  static int hashOf(Object value) {
    boolean isPlain =
        value instanceof Long
            || value instanceof Integer
            || value instanceof String
            || value instanceof UUID
            || value instanceof BigDecimal;
    return isPlain ? value.hashCode() : ThreadLocalRandom.current().nextInt();
  }

  void add(int hash) {
    int slot = Math.floorMod(hash, CAPACITY);
    lookups.increment();
    if (hashes[slot] == hash) {
      repeated.increment();
    }
    hashes[slot] = hash;
  }

  JsonObject toJson() {
    return new JsonObject()
        .put("capacity", CAPACITY)
        .put("lookups", lookups.sum())
        .put("repeated", repeated.sum());
  }
}
