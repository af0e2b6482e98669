package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.pools.Pool;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.tomcat.jdbc.pool.ConnectionPool;
import org.apache.tomcat.jdbc.pool.DataSourceProxy;

/** Finds the pools of Tomcat JDBC. */
public final class TomcatIntegration extends BeanIntegration<DataSourceProxy> {

  public TomcatIntegration() {
    super(DataSourceProxy.class);
  }

  /** The field, since the getter would start the pool. */
  @Override
  Optional<Pool> poolOf(DataSourceProxy dataSource, String beanName) {
    return Optional.ofNullable((ConnectionPool) Internals.read(dataSource, "pool"))
        .map(pool -> new TomcatAdapter(pool, beanName));
  }

  /** Every pool has a cleaner unless that is turned off, also one that the server defines. */
  @Override
  @SuppressWarnings("LockOnNonEnclosingClassLiteral")
  List<Pool> otherPools(Application application) {
    List<Pool> pools = new ArrayList<>();
    if (application.isAgent()) {
      // The lock under which Tomcat changes the set.
      synchronized (ConnectionPool.class) {
        for (Object cleaner : ConnectionPool.getPoolCleaners()) {
          if (((Reference<?>) Internals.read(cleaner, "pool")).get()
              instanceof ConnectionPool pool) {
            pools.add(new TomcatAdapter(pool, "tomcat-jdbc"));
          }
        }
      }
    }
    return pools;
  }
}
