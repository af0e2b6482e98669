package dev.beandeck.connector.eclipselink.pool;

import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.unit.PoolMXBean;
import dev.beandeck.connector.unit.PoolSize;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.persistence.internal.databaseaccess.Accessor;
import org.eclipse.persistence.sessions.server.ConnectionPool;
import org.eclipse.persistence.sessions.server.ExternalConnectionPool;
import org.eclipse.persistence.sessions.server.ReadConnectionPool;
import org.eclipse.persistence.sessions.server.ServerSession;

/**
 * One of EclipseLink's own pools. Readings do not take the pool's lock, which is held while it
 * connects: a database that hangs must not hang the poll that would show it.
 */
public final class PoolBean implements PoolMXBean {

  private final String name;
  private final ConnectionPool pool;
  private final OperationLog operations;

  private PoolBean(String name, ConnectionPool pool, OperationLog operations) {
    this.name = name;
    this.pool = pool;
    this.operations = operations;
  }

  public static List<PoolMXBean> allOf(ServerSession session, OperationLog operations) {
    return ownPools(session).entrySet().stream()
        .<PoolMXBean>map(named -> new PoolBean(named.getKey(), named.getValue(), operations))
        .toList();
  }

  /** By name. A pool that serves several purposes is listed once. */
  public static Map<String, ConnectionPool> pools(ServerSession session) {
    Map<String, ConnectionPool> pools = new TreeMap<>(session.getConnectionPools());
    addIfDistinct(pools, "read", session.getReadConnectionPool());
    addIfDistinct(pools, "sequence", session.getSequencingControl().getConnectionPool());
    return pools;
  }

  /** Without those that only pass a data source's connections on. */
  static Map<String, ConnectionPool> ownPools(ServerSession session) {
    Map<String, ConnectionPool> pools = pools(session);
    pools.values().removeIf(ExternalConnectionPool.class::isInstance);
    return pools;
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public int getMin() {
    return pool.getMinNumberOfConnections();
  }

  @Override
  public int getMax() {
    return pool.getMaxNumberOfConnections();
  }

  @Override
  public int getActive() {
    return Math.max(0, pool.getTotalNumberOfConnections() - getIdle());
  }

  @Override
  public int getIdle() {
    List<Accessor> available = pool.getConnectionsAvailable();
    if (!(pool instanceof ReadConnectionPool)) {
      return available.size();
    }
    // A shared read pool lends a connection to many readers at once, and keeps it on this list.
    return (int)
        Arrays.stream(available.toArray(new Accessor[0]))
            .filter(connection -> connection != null && connection.getCallCount() == 0)
            .count();
  }

  @Override
  public int getWaiting() {
    return getActive() < getMax() ? 0 : new PoolLock(pool).countWaiters();
  }

  @Override
  public Outcome resize(String options, String operationId) {
    var lock = new PoolLock(pool);
    return operations.run(operationId, () -> lock.holding(() -> resize(options, lock)));
  }

  private Outcome resize(String options, PoolLock lock) {
    PoolSize size = new PoolSize(getMin(), getMax()).with(options);
    pool.setMaxNumberOfConnections(size.max());
    pool.setMinNumberOfConnections(size.min());
    // Waiters look for new room only when they are woken.
    lock.wakeWaiters();
    return closeIdleSurplus();
  }

  /** The pool lends idle connections whatever its maximum, and closes a surplus only on return. */
  private Outcome closeIdleSurplus() {
    boolean lendsExclusively = !(pool instanceof ReadConnectionPool) && !pool.isDead();
    int closed = 0;
    try {
      while (lendsExclusively
          && pool.hasConnectionAvailable()
          && pool.getTotalNumberOfConnections() > getMax()) {
        pool.releaseConnection(pool.acquireConnection());
        closed++;
      }
      return Outcome.applied(closed);
    } catch (RuntimeException failure) {
      return Outcome.applied(
          closed, "Closing a surplus connection failed: " + Refusal.reasonFor(failure));
    }
  }

  private static void addIfDistinct(
      Map<String, ConnectionPool> pools, String name, ConnectionPool pool) {
    if (pool != null && !pools.containsValue(pool)) {
      pools.putIfAbsent(name, pool);
    }
  }
}
