package dev.beandeck.connector.boot;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.discovery.Scanner;
import java.lang.System.Logger.Level;
import javax.management.JMException;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ConfigurableApplicationContext;

/** Runs the integrations for as long as the application context is open. */
final class Integrations implements SmartInitializingSingleton, AutoCloseable {

  private static final System.Logger LOG = System.getLogger(Integrations.class.getName());

  private final Scanner scanner;

  Integrations(ConfigurableApplicationContext context) {
    scanner =
        new Scanner(
            new ContextApplication(context), problem -> LOG.log(Level.WARNING, "{0}", problem));
  }

  @Override
  public void afterSingletonsInstantiated() {
    try {
      scanner.start();
    } catch (JMException | RuntimeException failure) {
      LOG.log(Level.WARNING, "Cannot publish the inventory: {0}", Refusal.reasonFor(failure));
    }
  }

  @Override
  public void close() {
    scanner.close();
  }
}
