package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Library;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.pools.Pool;
import dev.beandeck.connector.unit.PoolSize;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.sql.DataSource;

/** Finds the pools of Oracle UCP. It has no hooks, so they are only counted and resized. */
public final class UcpIntegration extends BeanIntegration<DataSource> {

  public UcpIntegration() throws ClassNotFoundException {
    super(dataSourceType());
  }

  @Override
  Optional<Pool> poolOf(DataSource dataSource, String beanName) {
    if (Internals.get(dataSource, "getStatistics") == null) {
      return Optional.empty();
    }
    // A name that UCP made up differs from node to node.
    String name = (String) Internals.get(dataSource, "getConnectionPoolName");
    return Optional.of(
        new UcpPool(
            dataSource,
            name == null || name.startsWith("UniversalConnectionPool") ? beanName : name));
  }

  @SuppressWarnings("unchecked")
  private static Class<DataSource> dataSourceType() throws ClassNotFoundException {
    return (Class<DataSource>)
        Class.forName(Library.ORACLE_UCP.marker(), false, UcpIntegration.class.getClassLoader());
  }

  private record UcpPool(DataSource key, String name) implements Pool {
    private static final Set<Capability> CAPABILITIES = Set.of(Capability.RESIZE);

    @Override
    public Library library() {
      return Library.ORACLE_UCP;
    }

    @Override
    public Set<Capability> capabilities() {
      return CAPABILITIES;
    }

    @Override
    public PoolSize size() {
      return new PoolSize(
          (Integer) Internals.get(key, "getMinPoolSize"),
          (Integer) Internals.get(key, "getMaxPoolSize"));
    }

    @Override
    public int active() {
      return count("getBorrowedConnectionsCount");
    }

    @Override
    public int idle() {
      return count("getAvailableConnectionsCount");
    }

    @Override
    public int waiting() {
      return count("getPendingRequestsCount");
    }

    @Override
    public boolean isClosed() {
      return Internals.get(key, "getStatistics") == null;
    }

    @Override
    public Login login() {
      return new Login(null, Map.of());
    }

    @Override
    public void resize(PoolSize size) {
      // In this order the minimum is never above the maximum.
      set("setMinPoolSize", Math.min(size.min(), size().max()));
      set("setMaxPoolSize", size.max());
      set("setMinPoolSize", size.min());
    }

    private int count(String getter) {
      Object statistics = Internals.get(key, "getStatistics");
      return statistics == null ? 0 : (Integer) Internals.get(statistics, getter);
    }

    private void set(String setter, int value) {
      Internals.call(key, Internals.method(key.getClass(), setter, int.class), value);
    }
  }
}
