package dev.beandeck.connector;

import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/**
 * The beans that one owner has put in the platform MBean server. A failure is logged and never
 * thrown: the application must start and stop whether or not it can be watched.
 */
public final class Registrations implements AutoCloseable {

  private static final System.Logger LOG = System.getLogger(Registrations.class.getName());

  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final List<ObjectName> registered = new ArrayList<>();

  /** Returns whether the bean was registered. A name that is taken stays with its owner. */
  public boolean register(BeanName name, Object mxBean) {
    return register(name.toObjectName(), mxBean);
  }

  /** The same for a bean whose name another library has chosen. */
  public synchronized boolean register(ObjectName name, Object mxBean) {
    try {
      registered.add(server.registerMBean(mxBean, name).getObjectName());
      return true;
    } catch (JMException | RuntimeException failure) {
      LOG.log(Level.WARNING, "Cannot register {0}: {1}", name, Refusal.reasonFor(failure));
      return false;
    }
  }

  @Override
  public synchronized void close() {
    for (ObjectName name : registered) {
      try {
        server.unregisterMBean(name);
      } catch (JMException | RuntimeException failure) {
        LOG.log(Level.WARNING, "Cannot unregister {0}: {1}", name, Refusal.reasonFor(failure));
      }
    }
    registered.clear();
  }
}
