package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.pools.Pool;
import java.util.Optional;
import org.apache.commons.dbcp2.BasicDataSource;
import org.apache.commons.pool2.impl.GenericObjectPool;

/** Finds the pools of Commons DBCP 2. */
public final class DbcpIntegration extends BeanIntegration<BasicDataSource> {

  public DbcpIntegration() {
    super(BasicDataSource.class);
  }

  @Override
  Optional<Pool> poolOf(BasicDataSource dataSource, String beanName) {
    return Optional.ofNullable((GenericObjectPool<?>) Internals.read(dataSource, "connectionPool"))
        .map(pool -> new DbcpAdapter(dataSource, pool, beanName));
  }
}
