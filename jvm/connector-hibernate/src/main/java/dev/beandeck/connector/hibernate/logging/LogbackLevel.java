package dev.beandeck.connector.hibernate.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import java.util.List;

/** A logger of Logback. */
record LogbackLevel(Logger logger) implements LoggerLevel {

  private static final List<Level> OWN =
      List.of(Level.OFF, Level.ERROR, Level.WARN, Level.INFO, Level.DEBUG, Level.TRACE);

  static LoggerLevel of(Object logger) {
    return new LogbackLevel((Logger) logger);
  }

  @Override
  public String effective() {
    return LEVELS.get((int) OWN.stream().skip(1).filter(logger::isEnabledFor).count());
  }

  @Override
  public boolean hasOwnLevel() {
    return logger.getLevel() != null;
  }

  @Override
  public void set(String level) {
    logger.setLevel(level == null ? null : OWN.get(LEVELS.indexOf(level)));
  }
}
