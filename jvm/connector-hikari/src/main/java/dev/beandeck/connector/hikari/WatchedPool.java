package dev.beandeck.connector.hikari;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.pool.HikariPool;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.unit.PoolSize;

/** Reads and resizes one pool. */
final class WatchedPool implements WatchedPoolMXBean {

  private final OperationLog operations = new OperationLog();
  private final String name;
  private final HikariPool pool;
  private final HikariConfig config;

  WatchedPool(String name, HikariPool pool, HikariConfig config) {
    this.name = name;
    this.pool = pool;
    this.config = config;
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public String getPoolName() {
    return config.getPoolName();
  }

  @Override
  public int getIdentity() {
    return System.identityHashCode(pool);
  }

  @Override
  public int getMin() {
    return config.getMinimumIdle();
  }

  @Override
  public int getMax() {
    return config.getMaximumPoolSize();
  }

  @Override
  public int getActive() {
    return pool.getActiveConnections();
  }

  @Override
  public int getIdle() {
    return pool.getIdleConnections();
  }

  @Override
  public int getWaiting() {
    return pool.getThreadsAwaitingConnection();
  }

  @Override
  public Outcome resize(String options, String operationId) {
    return operations.run(operationId, () -> resize(options));
  }

  @Override
  public Settlement settle(String operationId) {
    return operations.settle(operationId);
  }

  private synchronized Outcome resize(String options) {
    PoolSize size = new PoolSize(getMin(), getMax()).with(options);
    // In this order the minimum is never above the maximum.
    config.setMinimumIdle(Math.min(size.min(), getMax()));
    config.setMaximumPoolSize(size.max());
    config.setMinimumIdle(size.min());
    if (pool.getTotalConnections() > size.max()) {
      // A lower maximum closes nothing by itself.
      pool.softEvictConnections();
    }
    return Outcome.applied(0);
  }
}
