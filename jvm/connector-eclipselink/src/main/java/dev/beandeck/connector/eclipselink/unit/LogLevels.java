package dev.beandeck.connector.eclipselink.unit;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import dev.beandeck.connector.unit.UnitChange;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.logging.DefaultSessionLog;
import org.eclipse.persistence.logging.SessionLog;

/** The levels of a session's log, which each kind of logger keeps in a way of its own. */
record LogLevels(AbstractSession session) {

  /** In the order of EclipseLink's numbers for them. */
  private static final List<String> LEVELS =
      List.of("ALL", "FINEST", "FINER", "FINE", "CONFIG", "INFO", "WARNING", "SEVERE", "OFF");

  private static final Pattern HONOURS_ITS_LEVEL =
      Pattern.compile(
          "org\\.eclipse\\.persistence\\..*\\.(AbstractSession|DefaultSession|Java|Server)Log");

  /** False for a logger that leaves the decision to another framework, such as SLF4J. */
  boolean isLive() {
    return Arrays.stream(log().getClass().getMethods())
        .filter(method -> List.of("getLevel", "shouldLog").contains(method.getName()))
        .allMatch(
            method -> HONOURS_ITS_LEVEL.matcher(method.getDeclaringClass().getName()).matches());
  }

  String level() {
    return LEVELS.get(log().getLevel());
  }

  Map<String, String> effective() {
    Map<String, String> levels = new TreeMap<>();
    categories().forEach(category -> levels.put(category, LEVELS.get(log().getLevel(category))));
    return levels;
  }

  Map<String, String> own() {
    Map<String, String> levels = effective();
    levels.keySet().removeIf(category -> !hasOwnLevel(category));
    return levels;
  }

  /** Refuses now, or returns the change. */
  Runnable prepare(String level, Optional<String> category) {
    String logger = log().getClass().getSimpleName();
    if (!isLive()) {
      throw new Refusal(
          "The unit logs through " + logger + ", whose levels are set in its own framework.");
    }
    if (category.isEmpty()) {
      return () -> log().setLevel(LEVELS.indexOf(level));
    }
    String name = category.get();
    if (!categories().contains(name)) {
      throw new Refusal(
          "Unknown category \"%s\". The categories are %s."
              .formatted(name, String.join(", ", categories())));
    }
    if (!(log() instanceof DefaultSessionLog) && javaLogger(name).isEmpty()) {
      throw new Refusal(
          "The unit logs through " + logger + ", which has one level for all categories.");
    }
    return level.equals(UnitChange.INHERIT)
        ? () -> inherit(name)
        : () -> log().setLevel(LEVELS.indexOf(level), name);
  }

  private boolean hasOwnLevel(String category) {
    return log() instanceof DefaultSessionLog
        ? defaultLogsLevels().get(category) != null
        : javaLogger(category).map(Logger::getLevel).isPresent();
  }

  private void inherit(String category) {
    if (log() instanceof DefaultSessionLog) {
      defaultLogsLevels().put(category, null);
    } else {
      javaLogger(category).ifPresent(logger -> logger.setLevel(null));
    }
  }

  private Map<String, Integer> defaultLogsLevels() {
    return EclipseLinkVersions.field(DefaultSessionLog.class, "categoryLogLevelMap", log());
  }

  /** Found by its method, as JavaLog has moved to another package. */
  private Optional<Logger> javaLogger(String category) {
    if (Arrays.stream(log().getClass().getMethods())
        .noneMatch(method -> method.getName().equals("getCategoryLoggers"))) {
      return Optional.empty();
    }
    return Optional.ofNullable(
        EclipseLinkVersions.<Map<String, Logger>>get(log(), "getCategoryLoggers").get(category));
  }

  private static List<String> categories() {
    return List.of(EclipseLinkVersions.<String[]>field(SessionLog.class, "loggerCatagories", null));
  }

  private SessionLog log() {
    return session.getSessionLog();
  }
}
