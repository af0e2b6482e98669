package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Coverage;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.discovery.Library;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.pools.Pool;
import dev.beandeck.connector.pools.WatchedPools;
import dev.beandeck.connector.unit.PoolSize;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Counts the JDBC pools that Payara or GlassFish has started. Those that an application defines, in
 * its web.xml or by annotation, have no MBean of the server's.
 */
public final class PayaraIntegration implements Integration {

  private static final String RUNTIME = "com.sun.enterprise.connectors.ConnectorRuntime";

  private final WatchedPools pools = new WatchedPools();

  @Override
  public Coverage update(Application application) {
    Map<?, ?> table = poolTable();
    pools.update(
        table.values().stream()
            .filter(PayaraIntegration::isStartedJdbcPool)
            .map(pool -> new ServerPool(pool, table))
            .toList());
    return pools.coverage(List.of(), List.of());
  }

  @Override
  public void detach() {
    pools.close();
  }

  private static Map<?, ?> poolTable() {
    try {
      Class<?> type = Class.forName(RUNTIME, false, PayaraIntegration.class.getClassLoader());
      Object runtime = Internals.call(null, Internals.method(type, "getRuntime"));
      return (Map<?, ?>) Internals.read(Internals.get(runtime, "getPoolManager"), "poolTable");
    } catch (ClassNotFoundException absent) {
      throw new IllegalStateException(absent);
    }
  }

  /** The table also has the pools of JMS and of other resource adapters. */
  private static boolean isStartedJdbcPool(Object pool) {
    Object allocator = Internals.read(pool, "allocator");
    return allocator != null
        && Internals.read(allocator, "mcf").getClass().getName().startsWith("com.sun.gjc.");
  }

  private static final class ServerPool implements Pool {
    private static final Set<Capability> CAPABILITIES = Set.of();

    private final Object key;
    private final Map<?, ?> table;

    ServerPool(Object key, Map<?, ?> table) {
      this.key = key;
      this.table = table;
    }

    @Override
    public Object key() {
      return key;
    }

    @Override
    public Library library() {
      return Library.PAYARA_POOL;
    }

    @Override
    public String name() {
      // A String on Payara, and a SimpleJndiName on GlassFish 7.
      String name = Internals.get(Internals.get(key, "getPoolInfo"), "getName").toString();
      // The server puts the deployment's id before the JNDI name of an application's own pool.
      return name.substring(Math.max(0, name.indexOf("java:")));
    }

    @Override
    public Set<Capability> capabilities() {
      return CAPABILITIES;
    }

    @Override
    public PoolSize size() {
      return new PoolSize(count(key, "getSteadyPoolSize"), count(key, "getMaxPoolSize"));
    }

    @Override
    public int active() {
      return count(Internals.get(key, "getPoolStatus"), "getNumConnUsed");
    }

    @Override
    public int idle() {
      return count(Internals.get(key, "getPoolStatus"), "getNumConnFree");
    }

    @Override
    public int waiting() {
      return count(key, "getWaitQueueLength");
    }

    @Override
    public boolean isClosed() {
      return !table.containsValue(key);
    }

    @Override
    public Login login() {
      return new Login(null, Map.of());
    }

    @Override
    public void resize(PoolSize size) {
      throw new UnsupportedOperationException("The server's configuration has the size.");
    }

    private static int count(Object owner, String getter) {
      return (Integer) Internals.get(owner, getter);
    }
  }
}
