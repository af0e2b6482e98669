package dev.beandeck.connector.pools.libraries;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariConfigMXBean;
import com.zaxxer.hikari.HikariPoolMXBean;
import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.Registrations;
import java.lang.management.ManagementFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * The MBeans that {@code registerMbeans=true} would have given a pool, where its name allows it.
 */
final class HikariStockBeans implements AutoCloseable {

  private static final Pattern NOT_IN_OBJECT_NAME = Pattern.compile("[,=:\"*?\\n]");

  private final Registrations registrations = new Registrations();
  private final HikariConfig config;

  HikariStockBeans(HikariAdapter pool) {
    this.config = pool.config();
    if (!config.isRegisterMbeans() && !NOT_IN_OBJECT_NAME.matcher(config.getPoolName()).find()) {
      try {
        registerIfFree(stockName("Pool"), HikariPoolMXBean.class, pool.key());
        registerIfFree(stockName("PoolConfig"), HikariConfigMXBean.class, config);
      } catch (JMException failure) {
        ConnectorErrors.log(failure);
      }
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
    if (ManagementFactory.getPlatformMBeanServer().isRegistered(name)) {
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
