package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.pools.Pool;
import io.agroal.pool.ConnectionPool;
import io.agroal.pool.DataSource;
import java.util.Optional;

/** Finds the pools of Agroal. */
public final class AgroalIntegration extends BeanIntegration<DataSource> {

  public AgroalIntegration() {
    super(DataSource.class);
  }

  @Override
  Optional<Pool> poolOf(DataSource dataSource, String beanName) {
    return Internals.read(dataSource, "connectionPool") instanceof ConnectionPool pool
        ? Optional.of(new AgroalAdapter(pool, beanName))
        : Optional.empty();
  }
}
