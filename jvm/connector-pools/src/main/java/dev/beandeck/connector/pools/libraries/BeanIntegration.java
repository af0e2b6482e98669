package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Coverage;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.pools.DataSourceSearch;
import dev.beandeck.connector.pools.Pool;
import dev.beandeck.connector.pools.WatchedPools;
import dev.beandeck.connector.unit.PoolSize;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Watches the pools of a library that keeps no list of them, as far as Spring beans lead to them.
 */
abstract class BeanIntegration<T> implements Integration {

  private static final String NONE_FOUND =
      "No Spring bean holds a running pool of it. A pool appears when it opens its first connection.";

  private final WatchedPools pools = new WatchedPools();
  private final DataSourceSearch<T> search;

  BeanIntegration(Class<T> dataSourceType) {
    search = new DataSourceSearch<>(dataSourceType);
  }

  /** Empty until the data source has started its pool. Asking must not start it. */
  abstract Optional<Pool> poolOf(T dataSource, String beanName);

  /** The pools that can be found without a bean. */
  List<Pool> otherPools(Application application) {
    return List.of();
  }

  @Override
  public Coverage update(Application application) {
    List<Pool> found = new ArrayList<>();
    for (var each : search.inDataSources(application)) {
      poolOf(each.dataSource(), each.beanName()).ifPresent(found::add);
    }
    found.addAll(otherPools(application));
    pools.update(found);
    return pools.coverage(pools.isEmpty() ? List.of(NONE_FOUND) : List.of(), List.of());
  }

  @Override
  public void detach() {
    pools.close();
  }

  /** Tomcat's and DBCP's third limit, which follows the maximum unless it was set below it. */
  static int maxIdleAfter(int maxIdle, int oldMax, PoolSize size) {
    return maxIdle < 0 || maxIdle >= oldMax
        ? size.max()
        : Math.min(size.max(), Math.max(maxIdle, size.min()));
  }
}
