package dev.beandeck.connector.hibernate.logging;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.unit.UnitChange;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/** The levels of Hibernate's loggers, which all its units in one application share. */
public final class LogLevels {

  /** The logger of bound parameters is left out on purpose: it writes users' data to the log. */
  private static final Map<String, String> CATEGORIES =
      Map.of(
          "sql",
          "org.hibernate.SQL",
          "cache",
          "org.hibernate.orm.cache",
          "query",
          "org.hibernate.orm.query");

  private final Optional<LoggerLevel> whole;

  /** Held here, as java.util.logging forgets the level of a logger that nobody refers to. */
  private final Map<String, LoggerLevel> categories = new TreeMap<>();

  /** What Hibernate as a whole inherited before it was given a level here. */
  private String inherited;

  public LogLevels() {
    this(org.jboss.logging.Logger::getLogger);
  }

  LogLevels(Function<String, Object> loggers) {
    whole = levelOf(loggers, "org.hibernate");
    CATEGORIES.forEach(
        (category, name) ->
            levelOf(loggers, name).ifPresent(level -> categories.put(category, level)));
  }

  public JsonObject addTo(JsonObject details) {
    var effective = new JsonObject();
    var own = new JsonObject();
    categories.forEach(
        (category, level) -> {
          effective.put(category, level.effective());
          if (level.hasOwnLevel()) {
            own.put(category, level.effective());
          }
        });
    return details
        .put("logLevel", whole.map(LoggerLevel::effective).orElse("UNKNOWN"))
        .put("logLevels", effective)
        .put("ownLogLevels", own)
        .put("offeredLogLevels", LoggerLevel.LEVELS)
        .put("live", new JsonObject().put("logLevel", whole.isPresent()));
  }

  public synchronized void set(String level, Optional<String> category) {
    LoggerLevel all =
        whole.orElseThrow(
            () -> new Refusal("Hibernate logs through a system whose levels cannot be set here."));
    if (!LoggerLevel.LEVELS.contains(level) && !level.equals(UnitChange.INHERIT)) {
      throw new Refusal("Hibernate's levels are " + String.join(", ", LoggerLevel.LEVELS) + ".");
    }
    if (category.isEmpty() && level.equals("FINEST")) {
      throw new Refusal("FINEST for all of Hibernate would log bound values. Choose a category.");
    }
    if (category.isEmpty()) {
      inherited = all.hasOwnLevel() ? inherited : all.effective();
      // Going back to that level leaves the logger as it was, without one of its own.
      all.set(level.equals(inherited) ? null : level);
      if (!all.effective().equals(level)) {
        all.set(level);
      }
    } else if (categories.containsKey(category.get())) {
      categories.get(category.get()).set(level.equals(UnitChange.INHERIT) ? null : level);
    } else {
      throw new Refusal(
          "Unknown category \"%s\". The categories are %s."
              .formatted(category.get(), String.join(", ", categories.keySet())));
    }
  }

  private static Optional<LoggerLevel> levelOf(Function<String, Object> loggers, String name) {
    try {
      return LoggerLevel.behind(loggers.apply(name));
    } catch (RuntimeException | LinkageError unknownSystem) {
      return Optional.empty();
    }
  }
}
