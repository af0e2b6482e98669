package dev.beandeck.connector.hibernate.logging;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.logging.log4j.LogManager;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** Each system's own answer is the proof. */
class LogLevelsTest {

  @Test
  void logback() {
    check(
        LoggerFactory::getLogger,
        () -> LoggerFactory.getLogger("org.hibernate.SQL").isDebugEnabled());
  }

  @Test
  void log4j() {
    check(LogManager::getLogger, () -> LogManager.getLogger("org.hibernate.SQL").isDebugEnabled());
  }

  @Test
  void theJdk() {
    check(Logger::getLogger, () -> Logger.getLogger("org.hibernate.SQL").isLoggable(Level.FINE));
  }

  @Test
  void whatHibernateItselfWritesTo() {
    check(
        org.jboss.logging.Logger::getLogger,
        () -> org.jboss.logging.Logger.getLogger("org.hibernate.SQL").isDebugEnabled());
  }

  @Test
  void anUnknownSystemIsRefused() {
    assertThrows(
        Refusal.class, () -> new LogLevels(name -> new Object()).set("FINE", Optional.empty()));
  }

  private static void check(Function<String, Object> loggers, BooleanSupplier logsSql) {
    var levels = new LogLevels(loggers);
    String before = levels.addTo(new JsonObject()).toJson();
    LoggerLevel whole = LoggerLevel.behind(loggers.apply("org.hibernate")).orElseThrow();
    String inherited = whole.effective();

    levels.set("WARNING", Optional.empty());
    assertFalse(logsSql.getAsBoolean());
    levels.set("FINE", Optional.of("sql"));
    assertTrue(logsSql.getAsBoolean());
    levels.set("inherit", Optional.of("sql"));
    assertFalse(logsSql.getAsBoolean());
    assertThrows(Refusal.class, () -> levels.set("FINER", Optional.of("sql")));

    levels.set(inherited, Optional.empty());
    assertFalse(whole.hasOwnLevel());
    assertEquals(before, levels.addTo(new JsonObject()).toJson());
  }
}
