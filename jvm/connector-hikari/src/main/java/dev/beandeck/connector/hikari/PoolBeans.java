package dev.beandeck.connector.hikari;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariConfigMXBean;
import com.zaxxer.hikari.HikariPoolMXBean;
import com.zaxxer.hikari.pool.HikariPool;
import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.Registrations;
import java.lang.management.ManagementFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** The MBeans of one pool. */
final class PoolBeans implements AutoCloseable {

  /** Also the lock, as the copies of the connector in one JVM share nothing else. */
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  private static final BeanName TYPE = BeanName.ofType("HikariPool");
  private static final Pattern NOT_IN_OBJECT_NAME = Pattern.compile("[,=:\"*?\\n]");

  private final Registrations registrations = new Registrations();
  private final HikariPool pool;
  private final HikariConfig config;
  private boolean published;

  PoolBeans(HikariPool pool) {
    this.pool = pool;
    this.config = Fields.read(pool, "config", HikariConfig.class);
  }

  /** An attribute of each pool that any copy of the connector has published. */
  static List<Object> published(String attribute) {
    List<Object> values = new ArrayList<>();
    for (ObjectName name : SERVER.queryNames(TYPE.toPattern(), null)) {
      try {
        values.add(SERVER.getAttribute(name, attribute));
      } catch (JMException closedMeanwhile) {
        // It is no longer one of them.
      }
    }
    return values;
  }

  /** Does nothing while another copy publishes the pool, and takes over when that one detaches. */
  void publish() {
    if (published) {
      return;
    }
    synchronized (SERVER) {
      if (!published("Identity").contains(System.identityHashCode(pool))) {
        String name = config.getPoolName();
        for (int copy = 2; SERVER.isRegistered(TYPE.with("name", name).toObjectName()); copy++) {
          name = config.getPoolName() + " #" + copy;
        }
        registrations.register(TYPE.with("name", name), new WatchedPool(name, pool, config));
        published = true;
      }
    }
  }

  /** Registers what {@code registerMbeans=true} would have, where the name allows it. */
  void publishStockBeans() throws JMException {
    if (!config.isRegisterMbeans() && !NOT_IN_OBJECT_NAME.matcher(config.getPoolName()).find()) {
      registerIfFree(stockName("Pool"), HikariPoolMXBean.class, pool);
      registerIfFree(stockName("PoolConfig"), HikariConfigMXBean.class, config);
    }
  }

  @Override
  public void close() {
    registrations.close();
  }

  private ObjectName stockName(String type) throws JMException {
    String form = Boolean.getBoolean("hikaricp.jmx.register2.0") ? "%s,name=%s" : "%s (%s)";
    return new ObjectName("com.zaxxer.hikari:type=" + form.formatted(type, config.getPoolName()));
  }

  /**
   * Registers a proxy, because JMX allows an MXBean only one name, and with {@code
   * spring.jmx.enabled} Spring registers the data source itself and fails the start if it cannot.
   */
  private void registerIfFree(ObjectName name, Class<?> type, Object target) {
    if (SERVER.isRegistered(name)) {
      return;
    }
    Object proxy =
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (unused, method, arguments) -> {
              try {
                return method.invoke(target, arguments);
              } catch (InvocationTargetException thrown) {
                throw thrown.getCause();
              }
            });
    registrations.register(name, proxy);
  }
}
