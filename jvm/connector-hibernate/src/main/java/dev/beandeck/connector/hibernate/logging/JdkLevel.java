package dev.beandeck.connector.hibernate.logging;

import java.util.logging.Level;
import java.util.logging.Logger;

/** A logger of java.util.logging, or of JBoss LogManager, which extends it. */
record JdkLevel(Logger logger) implements LoggerLevel {

  @Override
  public String effective() {
    return LEVELS.get(
        (int) LEVELS.stream().skip(1).map(Level::parse).filter(logger::isLoggable).count());
  }

  @Override
  public boolean hasOwnLevel() {
    return logger.getLevel() != null;
  }

  @Override
  public void set(String level) {
    logger.setLevel(level == null ? null : Level.parse(level));
  }
}
