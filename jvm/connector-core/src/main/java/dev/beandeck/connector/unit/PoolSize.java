package dev.beandeck.connector.unit;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Refusal;

/** The bounds of a connection pool. */
public record PoolSize(int min, int max) {

  private static final int LIMIT = 10_000;

  /** These bounds after the options of {@link PoolMXBean#resize}. */
  public PoolSize with(String encoded) {
    Options options = Options.parse(encoded, "min", "max");
    if (options.isEmpty()) {
      throw new Refusal("Give min, max or both.");
    }
    int newMin = options.integer("min", 0, LIMIT).orElse(min);
    int newMax = options.integer("max", 1, LIMIT).orElse(max);
    if (newMin > newMax) {
      throw new Refusal("The minimum, " + newMin + ", would be above the maximum, " + newMax + ".");
    }
    return new PoolSize(newMin, newMax);
  }
}
