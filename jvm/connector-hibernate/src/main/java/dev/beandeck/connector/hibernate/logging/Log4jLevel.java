package dev.beandeck.connector.hibernate.logging;

import java.util.List;
import java.util.Optional;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.config.LoggerConfig;

/** A logger of Log4j 2, whose level is in the configuration of its context. */
record Log4jLevel(Logger logger) implements LoggerLevel {

  private static final List<Level> OWN =
      List.of(Level.OFF, Level.ERROR, Level.WARN, Level.INFO, Level.DEBUG, Level.TRACE);

  static LoggerLevel of(Object logger) {
    return new Log4jLevel((Logger) logger);
  }

  @Override
  public String effective() {
    return LEVELS.get((int) OWN.stream().skip(1).filter(logger::isEnabled).count());
  }

  @Override
  public boolean hasOwnLevel() {
    return own().map(LoggerConfig::getExplicitLevel).isPresent();
  }

  @Override
  public void set(String level) {
    Level wanted = level == null ? null : OWN.get(LEVELS.indexOf(level));
    own()
        .ifPresentOrElse(
            config -> config.setLevel(wanted),
            () ->
                logger
                    .getContext()
                    .getConfiguration()
                    .addLogger(logger.getName(), new LoggerConfig(logger.getName(), wanted, true)));
    logger.getContext().updateLoggers();
  }

  private Optional<LoggerConfig> own() {
    return Optional.ofNullable(
        logger.getContext().getConfiguration().getLoggers().get(logger.getName()));
  }
}
