package dev.beandeck.connector.hibernate;

import dev.beandeck.connector.Mishaps;
import dev.beandeck.connector.Refusal;
import java.lang.System.Logger.Level;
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

  /** By the factory's UUID. */
  private static final Map<String, WatchedFactory> WATCHED = new HashMap<>();

  /** Does nothing where the connector is attached already, and never throws. */
  public static void attachTo(SessionFactory factory) {
    watch(factory, true);
  }

  private static synchronized void watch(SessionFactory built, boolean needsObserver) {
    try {
      var factory = built.unwrap(SessionFactoryImplementor.class);
      if (!WATCHED.containsKey(factory.getUuid())) {
        var watched = new WatchedFactory(factory);
        WATCHED.put(factory.getUuid(), watched);
        if (needsObserver) {
          factory.addObserver(new BeandeckObserver());
        }
        watched.publish();
      }
    } catch (JMException | RuntimeException | LinkageError failure) {
      LOG.log(Level.WARNING, "Cannot watch a persistence unit: {0}", Refusal.reasonFor(failure));
    }
  }

  @Override
  public void sessionFactoryCreated(SessionFactory factory) {
    watch(factory, false);
  }

  @Override
  public void sessionFactoryClosing(SessionFactory factory) {
    detach(factory.unwrap(SessionFactoryImplementor.class).getUuid());
  }

  private static synchronized void detach(String uuid) {
    try {
      Optional.ofNullable(WATCHED.remove(uuid)).ifPresent(WatchedFactory::close);
    } catch (RuntimeException | LinkageError failure) {
      Mishaps.note(failure);
    }
  }
}
