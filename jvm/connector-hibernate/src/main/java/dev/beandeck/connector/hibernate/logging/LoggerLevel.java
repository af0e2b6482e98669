package dev.beandeck.connector.hibernate.logging;

import dev.beandeck.connector.Internals;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The level of one logger in the application's logging system, under the protocol's names. */
interface LoggerLevel {

  /** From the quietest to the most verbose. FINE is DEBUG elsewhere, and FINEST is TRACE. */
  List<String> LEVELS = List.of("OFF", "SEVERE", "WARNING", "INFO", "FINE", "FINEST");

  /**
   * Follows the bridges from the logger that Hibernate writes to, to the one that decides. Empty
   * for a logging system that is not known.
   */
  static Optional<LoggerLevel> behind(Object logger) {
    Object current = logger;
    for (int bridges = 0; bridges < 5 && current != null; bridges++) {
      if (isA(current, "ch.qos.logback.classic.Logger")) {
        return Optional.of(LogbackLevel.of(current));
      }
      if (isA(current, "org.apache.logging.log4j.core.Logger")) {
        return Optional.of(Log4jLevel.of(current));
      }
      if (current instanceof java.util.logging.Logger standard) {
        return Optional.of(new JdkLevel(standard));
      }
      Object bridge = current;
      current =
          Internals.instanceFields(bridge.getClass()).stream()
              .filter(field -> field.getName().equals("logger"))
              .map(field -> Internals.read(bridge, field))
              .filter(Objects::nonNull)
              .findFirst()
              .orElse(null);
    }
    return Optional.empty();
  }

  /** By name, as the application may not have the class. */
  private static boolean isA(Object logger, String name) {
    return Stream.<Class<?>>iterate(logger.getClass(), Objects::nonNull, Class::getSuperclass)
        .anyMatch(type -> type.getName().equals(name));
  }

  String effective();

  boolean hasOwnLevel();

  /** With null, the logger follows its parent. */
  void set(String level);
}
