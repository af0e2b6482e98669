package dev.beandeck.connector.boot;

import dev.beandeck.connector.hibernate.BeandeckObserver;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import java.util.Optional;
import org.hibernate.SessionFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;

/** Attaches the connector to each Hibernate factory once it is built. */
final class HibernateUnits implements SmartInitializingSingleton {
  private final ObjectProvider<EntityManagerFactory> factories;

  HibernateUnits(ObjectProvider<EntityManagerFactory> factories) {
    this.factories = factories;
  }

  @Override
  public void afterSingletonsInstantiated() {
    factories.forEach(factory -> asHibernate(factory).ifPresent(BeandeckObserver::attachTo));
  }

  private static Optional<SessionFactory> asHibernate(EntityManagerFactory factory) {
    try {
      return Optional.of(factory.unwrap(SessionFactory.class));
    } catch (PersistenceException anotherProvider) {
      return Optional.empty();
    }
  }
}
