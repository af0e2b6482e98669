package dev.beandeck.connector.unit;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Refusal;
import java.util.List;
import java.util.Optional;

/** The options of {@link UnitMXBean#configure}. What is absent stays as it is. */
public record UnitChange(
    Optional<String> logLevel,
    Optional<String> category,
    Optional<String> profiler,
    Optional<Integer> statementCacheSize) {

  /** In place of a level: the category follows the unit's level again. */
  public static final String INHERIT = "inherit";

  private static final int MAX_STATEMENTS = 10_000;
  private static final List<String> LEVELS =
      List.of(
          "OFF", "SEVERE", "WARNING", "INFO", "CONFIG", "FINE", "FINER", "FINEST", "ALL", INHERIT);

  public static UnitChange parse(String encoded) {
    Options options =
        Options.parse(encoded, "logLevel", "category", "profiler", "statementCacheSize");
    if (options.isEmpty()) {
      throw new Refusal("Give at least one of logLevel, profiler and statementCacheSize.");
    }
    Optional<String> level = options.oneOf("logLevel", LEVELS);
    Optional<String> category = options.text("category");
    if (category.isPresent() && level.isEmpty()) {
      throw new Refusal("A category needs a logLevel.");
    }
    if (category.isEmpty() && level.equals(Optional.of(INHERIT))) {
      throw new Refusal("Only a category can inherit its level.");
    }
    return new UnitChange(
        level,
        category,
        options.text("profiler"),
        options.integer("statementCacheSize", 0, MAX_STATEMENTS));
  }
}
