package dev.beandeck.connector.boot;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.eclipselink.BeandeckSessionListener;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import java.lang.System.Logger.Level;
import java.util.Optional;
import org.eclipse.persistence.internal.jpa.EntityManagerFactoryDelegate;
import org.eclipse.persistence.sessions.server.ServerSession;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;

/**
 * Attaches the connector to each EclipseLink factory once it is built, which leaves the
 * application's own persistence properties, and any listener they name, as they are.
 */
final class EclipseLinkUnits implements SmartInitializingSingleton {

  private static final System.Logger LOG = System.getLogger(EclipseLinkUnits.class.getName());

  private final ObjectProvider<EntityManagerFactory> factories;

  EclipseLinkUnits(ObjectProvider<EntityManagerFactory> factories) {
    this.factories = factories;
  }

  @Override
  public void afterSingletonsInstantiated() {
    factories.forEach(factory -> asEclipseLink(factory).ifPresent(EclipseLinkUnits::attach));
  }

  private static Optional<EntityManagerFactoryDelegate> asEclipseLink(
      EntityManagerFactory factory) {
    try {
      return Optional.of(factory.unwrap(EntityManagerFactoryDelegate.class));
    } catch (PersistenceException anotherProvider) {
      return Optional.empty();
    }
  }

  private static void attach(EntityManagerFactoryDelegate factory) {
    try {
      if (factory.getSetupImpl().getSession() instanceof ServerSession session) {
        BeandeckSessionListener.attachTo(session);
        // EclipseLink logs in on first use, and until then there is nothing to show.
        factory.getDatabaseSession();
      }
    } catch (RuntimeException failure) {
      LOG.log(
          Level.WARNING,
          "A persistence unit could not log in, and will be watched once it does: {0}",
          Refusal.reasonFor(failure));
    }
  }
}
