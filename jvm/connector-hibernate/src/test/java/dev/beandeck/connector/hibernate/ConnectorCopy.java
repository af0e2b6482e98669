package dev.beandeck.connector.hibernate;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.caches.store.Store;
import dev.beandeck.connector.discovery.Threads;
import dev.beandeck.connector.postgres.Triggers;
import java.net.URL;
import java.net.URLClassLoader;
import org.hibernate.SessionFactory;

/** A second copy of the connector, in a child of Hibernate's class loader, as an agent has it. */
final class ConnectorCopy extends URLClassLoader {
  ConnectorCopy() {
    super(
        new URL[] {
          locationOf(BeandeckObserver.class),
          locationOf(Refusal.class),
          locationOf(Store.class),
          locationOf(Triggers.class),
          locationOf(Threads.class)
        },
        SessionFactory.class.getClassLoader());
  }

  void attach(SessionFactory factory) throws ClassNotFoundException {
    var attach = Internals.method(observer(), "attach", SessionFactory.class, URL.class);
    Internals.call(null, attach, factory, null);
  }

  void detach(SessionFactory factory) throws ClassNotFoundException {
    Internals.call(null, Internals.method(observer(), "detach", SessionFactory.class), factory);
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!name.startsWith("dev.beandeck.")) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    return loaded == null ? findClass(name) : loaded;
  }

  private Class<?> observer() throws ClassNotFoundException {
    return loadClass(BeandeckObserver.class.getName());
  }

  private static URL locationOf(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation();
  }
}
