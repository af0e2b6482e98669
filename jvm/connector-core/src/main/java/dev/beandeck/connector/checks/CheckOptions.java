package dev.beandeck.connector.checks;

import dev.beandeck.connector.Options;

/**
 * The options of a staleness check.
 *
 * @param sample the most entries to compare
 * @param rate entries a second
 */
public record CheckOptions(boolean repair, int sample, int rate) {

  private static final int DEFAULT_RATE = 5_000;
  private static final int MAX_RATE = 1_000_000;

  public static CheckOptions parse(String encoded) {
    Options options = Options.parse(encoded, "repair", "sample", "rate");
    return new CheckOptions(
        options.flag("repair"),
        options.integer("sample", 1, Integer.MAX_VALUE).orElse(Integer.MAX_VALUE),
        options.integer("rate", 1, MAX_RATE).orElse(DEFAULT_RATE));
  }
}
