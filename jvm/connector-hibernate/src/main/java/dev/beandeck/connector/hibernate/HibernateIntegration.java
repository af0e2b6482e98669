package dev.beandeck.connector.hibernate;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Coverage;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.hibernate.beans.FactoryUnit;
import dev.beandeck.connector.hibernate.model.Role;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import java.lang.reflect.Field;
import java.net.URL;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hibernate.SessionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.internal.SessionFactoryRegistry;

/** Attaches the connector to Hibernate's open session factories. */
public final class HibernateIntegration implements Integration {

  private final Set<SessionFactory> attached = new HashSet<>();

  /** Attaching is not tried again, as it would fail in the same way at every scan. */
  private final Map<SessionFactory, String> failures = new HashMap<>();

  /** Empty for a bean of another provider, which answers the question with an exception. */
  private final IdentityHashMap<EntityManagerFactory, Optional<SessionFactory>> beans =
      new IdentityHashMap<>();

  @Override
  public Coverage update(Application application) {
    // First, because a bean that is built in the background is registered only when it is ready.
    List<SessionFactory> ownBeans = application.isAgent() ? List.of() : beansOf(application);
    List<SessionFactoryImplementor> open = openFactories();
    attached.retainAll(open);
    failures.keySet().retainAll(open);

    int watched = 0;
    List<String> problems = new ArrayList<>();
    for (SessionFactoryImplementor factory : open) {
      if (BeandeckObserver.isWatched(factory) || tryToAttach(factory, application, ownBeans)) {
        watched++;
      } else {
        // On a server that shares Hibernate, the starter must leave other applications alone.
        String problem =
            failures.getOrDefault(
                factory, "is not a bean of this application. Attach the agent, which finds it.");
        problems.add("The unit \"%s\" %s".formatted(FactoryUnit.nameOf(factory), problem));
      }
    }
    return new Coverage(watched, problems);
  }

  @Override
  public void detach() {
    attached.forEach(BeandeckObserver::detach);
    attached.clear();
  }

  private boolean tryToAttach(
      SessionFactoryImplementor factory, Application application, List<SessionFactory> ownBeans) {
    if (failures.containsKey(factory) || !(application.isAgent() || ownBeans.contains(factory))) {
      return false;
    }
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    try {
      // The agent's thread belongs to no application, and several WARs may have a unit of one name.
      Optional<Class<?>> entity = application.isAgent() ? anyEntityOf(factory) : Optional.empty();
      entity.map(Class::getClassLoader).ifPresent(thread::setContextClassLoader);
      BeandeckObserver.attach(factory, entity.map(HibernateIntegration::archiveOf).orElse(null));
      attached.add(factory);
      return true;
    } catch (RuntimeException | LinkageError failure) {
      failures.put(factory, "could not be attached to: " + Refusal.reasonFor(failure));
      return false;
    } finally {
      thread.setContextClassLoader(own);
    }
  }

  private List<SessionFactory> beansOf(Application application) {
    return application.beansOfType(EntityManagerFactory.class).stream()
        .flatMap(bean -> beans.computeIfAbsent(bean, HibernateIntegration::unwrap).stream())
        .toList();
  }

  private static Optional<SessionFactory> unwrap(EntityManagerFactory bean) {
    try {
      return Optional.of(bean.unwrap(SessionFactoryImplementor.class));
    } catch (PersistenceException anotherProvider) {
      return Optional.empty();
    }
  }

  private static Optional<Class<?>> anyEntityOf(SessionFactoryImplementor factory) {
    return Role.allOf(factory).stream().findFirst().map(role -> role.owner().getMappedClass());
  }

  private static URL archiveOf(Class<?> entity) {
    CodeSource source = entity.getProtectionDomain().getCodeSource();
    return source == null ? null : source.getLocation();
  }

  private static List<SessionFactoryImplementor> openFactories() {
    try {
      Field byUuid = SessionFactoryRegistry.class.getDeclaredField("sessionFactoryMap");
      byUuid.setAccessible(true);
      return ((Map<?, ?>) byUuid.get(SessionFactoryRegistry.INSTANCE))
          .values().stream()
              .map(SessionFactoryImplementor.class::cast)
              .filter(factory -> !factory.isClosed())
              .toList();
    } catch (ReflectiveOperationException unknown) {
      throw new IllegalStateException("This version of Hibernate is not supported", unknown);
    }
  }
}
