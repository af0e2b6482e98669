package dev.beandeck.connector.naming;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.Refusal;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.MBeanServerDelegate;
import javax.management.MBeanServerNotification;
import javax.management.Notification;
import javax.management.NotificationListener;
import javax.management.ObjectName;

/**
 * Decides the name under which a unit is shown. Each application may carry its own copy of the
 * connector, so the copies meet in the one place they share, the MBean server: each registers a
 * claim there and watches the claims of the others.
 *
 * <p>When two units have one name both are qualified, so that neither name depends on which started
 * first. A new deployment removes the claim of the one it replaces, which then shuts down.
 */
public final class NameClaim implements AutoCloseable {

  private static final System.Logger LOG = System.getLogger(NameClaim.class.getName());

  /** Also the lock, as no object of the connector's own is common to its copies. */
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  private final UnitOrigin origin;
  private final Consumer<String> onName;
  private final Runnable onReplaced;
  private final NotificationListener watcher =
      (notification, unused) -> onRegistrationChange(notification);
  private volatile ObjectName claim;
  private int copy = 1;
  private String name = "";

  /**
   * {@code onName} is called at registration, and again if another unit of the same name makes it
   * longer.
   */
  public NameClaim(UnitOrigin origin, Consumer<String> onName, Runnable onReplaced) {
    this.origin = origin;
    this.onName = onName;
    this.onReplaced = onReplaced;
  }

  public void register() throws JMException {
    synchronized (SERVER) {
      for (ObjectName other : sameNameClaims()) {
        if (isEarlierDeployment(other)) {
          SERVER.unregisterMBean(other);
        }
      }
      while (SERVER.isRegistered(claimName())) {
        copy++;
      }
      ClaimMXBean bean = origin::deployment;
      claim = SERVER.registerMBean(bean, claimName()).getObjectName();
      SERVER.addNotificationListener(MBeanServerDelegate.DELEGATE_NAME, watcher, null, null);
      takeName();
    }
  }

  @Override
  public void close() {
    synchronized (SERVER) {
      ObjectName held = claim;
      if (held == null) {
        return;
      }
      claim = null;
      try {
        SERVER.removeNotificationListener(MBeanServerDelegate.DELEGATE_NAME, watcher);
        if (SERVER.isRegistered(held)) {
          SERVER.unregisterMBean(held);
        }
      } catch (JMException failure) {
        LOG.log(
            System.Logger.Level.WARNING,
            "Cannot unregister {0}: {1}",
            held,
            Refusal.reasonFor(failure));
      }
    }
  }

  /** Runs on the thread that registers or removes any bean at all. */
  private void onRegistrationChange(Notification notification) {
    if (!(notification instanceof MBeanServerNotification event)
        || !sameNamePattern().apply(event.getMBeanName())) {
      return;
    }
    synchronized (SERVER) {
      if (event.getMBeanName().equals(claim)) {
        close();
        onReplaced.run();
      } else if (claim != null) {
        takeName();
      }
    }
  }

  /** A name never gets shorter again, or redeploying one unit would rename the other. */
  private void takeName() {
    List<ObjectName> others =
        sameNameClaims().stream().filter(other -> !other.equals(claim)).toList();
    String wanted = origin.declaredName();
    if (!others.isEmpty()) {
      wanted += "@" + origin.application();
    }
    if (others.stream().anyMatch(rival -> has(rival, "application", origin.application()))) {
      wanted += "-" + origin.source() + (copy == 1 ? "" : "-" + copy);
    }
    if (name.isEmpty() || wanted.length() > name.length()) {
      name = wanted;
      onName.accept(name);
    }
  }

  private boolean isEarlierDeployment(ObjectName other) throws JMException {
    return has(other, "application", origin.application())
        && has(other, "source", origin.source())
        && !origin.deployment().equals(SERVER.getAttribute(other, "Deployment"));
  }

  private Set<ObjectName> sameNameClaims() {
    return SERVER.queryNames(sameNamePattern(), null);
  }

  private ObjectName sameNamePattern() {
    return BeanName.ofType("Claim").with("declared", origin.declaredName()).toPattern();
  }

  private ObjectName claimName() {
    return BeanName.ofType("Claim")
        .with("declared", origin.declaredName())
        .with("application", origin.application())
        .with("source", origin.source())
        .with("copy", Integer.toString(copy))
        .toObjectName();
  }

  private static boolean has(ObjectName bean, String key, String value) {
    return ObjectName.quote(value).equals(bean.getKeyProperty(key));
  }
}
