package dev.beandeck.connector.boot;

import com.zaxxer.hikari.HikariDataSource;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Registrations;
import java.lang.System.Logger.Level;
import java.sql.SQLException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import javax.management.MalformedObjectNameException;
import javax.management.ObjectName;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;

/** Has HikariCP's own MBeans registered for each pool, under the names that HikariCP gives them. */
final class HikariPools implements SmartInitializingSingleton, AutoCloseable {

  private static final System.Logger LOG = System.getLogger(HikariPools.class.getName());

  private final ObjectProvider<DataSource> dataSources;
  private final Registrations registrations = new Registrations();

  HikariPools(ObjectProvider<DataSource> dataSources) {
    this.dataSources = dataSources;
  }

  @Override
  public void afterSingletonsInstantiated() {
    // A pool and a proxy around it are often both beans.
    Set<HikariDataSource> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (DataSource dataSource : dataSources) {
      try {
        if (dataSource.isWrapperFor(HikariDataSource.class)) {
          HikariDataSource pool = dataSource.unwrap(HikariDataSource.class);
          if (seen.add(pool) && !pool.isRegisterMbeans()) {
            expose(pool);
          }
        }
      } catch (SQLException | MalformedObjectNameException | RuntimeException failure) {
        LOG.log(Level.WARNING, "Cannot watch a data source: {0}", Refusal.reasonFor(failure));
      }
    }
  }

  @Override
  public void close() {
    registrations.close();
  }

  private void expose(HikariDataSource pool) throws MalformedObjectNameException {
    // Built first in either case: a name that JMX rejects would stop the pool from starting.
    ObjectName counts = name("Pool", pool);
    ObjectName sizes = name("PoolConfig", pool);
    if (pool.getHikariPoolMXBean() == null) {
      pool.setRegisterMbeans(true);
    } else {
      // A pool that has started no longer takes that setting.
      registrations.register(counts, pool.getHikariPoolMXBean());
      registrations.register(sizes, pool.getHikariConfigMXBean());
    }
  }

  private static ObjectName name(String type, HikariDataSource pool)
      throws MalformedObjectNameException {
    return new ObjectName("com.zaxxer.hikari", "type", type + " (" + pool.getPoolName() + ")");
  }
}
