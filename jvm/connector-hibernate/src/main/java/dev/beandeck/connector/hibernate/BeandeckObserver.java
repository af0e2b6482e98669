package dev.beandeck.connector.hibernate;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.RecordMethodCache;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.hibernate.compat.HibernateVersions;
import dev.beandeck.connector.hibernate.compat.ObserverChain;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import javax.management.JMException;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/**
 * Attaches the connector to a session factory for as long as it is open. Name this class in the
 * property {@code hibernate.session_factory_observer}, or call {@link #attachTo}.
 */
public final class BeandeckObserver implements SessionFactoryObserver {
  private static final long serialVersionUID = 1L;
  private static final System.Logger LOG = System.getLogger(BeandeckObserver.class.getName());

  /**
   * Copies of the connector in other class loaders share this object. Name claims lock it too, so
   * there is no order of locks to get wrong.
   */
  private static final Object LOCK = ManagementFactory.getPlatformMBeanServer();

  /** By the factory's UUID. */
  private static final Map<String, WatchedFactory> WATCHED = new HashMap<>();

  /** Does nothing where any copy of the connector is attached already, and never throws. */
  public static void attachTo(SessionFactory factory) {
    try {
      attach(factory, null);
    } catch (RuntimeException | LinkageError failure) {
      warn(failure);
    }
  }

  /** Whether any copy of the connector watches the factory, in whichever class loader. */
  static boolean isWatched(SessionFactory factory) {
    synchronized (LOCK) {
      return new ObserverChain(implementorOf(factory)).anyMatch(BeandeckObserver::isOfAnyCopy);
    }
  }

  /**
   * Like {@link #attachTo}, but throws its failure, after undoing what it had done.
   *
   * @param root the folder or archive that declares the unit, or null
   */
  static void attach(SessionFactory factory, URL root) {
    HibernateVersions.requireSupported();
    synchronized (LOCK) {
      if (!isWatched(factory)) {
        SessionFactoryImplementor implementor = implementorOf(factory);
        new ObserverChain(implementor).add(new BeandeckObserver());
        watch(implementor, root);
      }
    }
  }

  /** Undoes all that this copy did to the factory, except for settings that an admin changed. */
  static void detach(SessionFactory factory) {
    SessionFactoryImplementor implementor = implementorOf(factory);
    synchronized (LOCK) {
      try {
        Optional.ofNullable(WATCHED.remove(implementor.getUuid())).ifPresent(WatchedFactory::close);
      } finally {
        new ObserverChain(implementor).removeIf(BeandeckObserver.class::isInstance);
      }
    }
    RecordMethodCache.clear();
  }

  @Override
  public void sessionFactoryCreated(SessionFactory factory) {
    try {
      HibernateVersions.requireSupported();
      SessionFactoryImplementor implementor = implementorOf(factory);
      synchronized (LOCK) {
        var chain = new ObserverChain(implementor);
        if (chain.anyMatch(other -> isOfAnyCopy(other) && !(other instanceof BeandeckObserver))) {
          chain.removeIf(BeandeckObserver.class::isInstance);
        } else if (!WATCHED.containsKey(implementor.getUuid())) {
          watch(implementor, null);
        }
      }
    } catch (RuntimeException | LinkageError failure) {
      warn(failure);
    }
  }

  @Override
  public void sessionFactoryClosing(SessionFactory factory) {
    try {
      detach(factory);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  /** A failure also removes the observer, which would tell other copies that this one watches. */
  private static void watch(SessionFactoryImplementor factory, URL root) {
    boolean started = false;
    try {
      var watched = new WatchedFactory(factory);
      WATCHED.put(factory.getUuid(), watched);
      watched.start(root);
      started = true;
    } catch (JMException failure) {
      throw new IllegalStateException("Cannot register the unit's MBeans", failure);
    } finally {
      if (!started) {
        detach(factory);
      }
    }
  }

  private static boolean isOfAnyCopy(SessionFactoryObserver observer) {
    return observer.getClass().getName().equals(BeandeckObserver.class.getName());
  }

  private static SessionFactoryImplementor implementorOf(SessionFactory factory) {
    return factory.unwrap(SessionFactoryImplementor.class);
  }

  private static void warn(Throwable failure) {
    LOG.log(Level.WARNING, "Cannot watch a persistence unit: {0}", Refusal.reasonFor(failure));
  }
}
