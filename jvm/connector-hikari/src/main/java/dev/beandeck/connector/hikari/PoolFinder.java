package dev.beandeck.connector.hikari;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import dev.beandeck.connector.discovery.Application;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import javax.sql.DataSource;

/** Finds the running pools, of which HikariCP keeps no list. */
final class PoolFinder {

  private static final String HOUSEKEEPER = HikariPool.class.getName() + "$HouseKeeper";

  /** Those that have no pool yet, which they start with their first connection. */
  private final Set<HikariDataSource> dataSources = new LinkedHashSet<>();

  private int dataSourceBeans;

  /** The cheap ways, for every scan. A pool may be returned more than once. */
  List<HikariPool> find(Application application) {
    List<DataSource> beans = application.beansOfType(DataSource.class);
    if (beans.size() != dataSourceBeans) {
      dataSourceBeans = beans.size();
      dataSources.addAll(DataSourceSearch.from(beans));
    }
    List<HikariPool> pools = takeStarted();
    // Every running pool has scheduled its housekeeping, wherever the application holds it.
    for (Object task : application.scheduledTasks()) {
      if (task.getClass().getName().equals(HOUSEKEEPER)
          && Fields.read(task, "this$0", Object.class) instanceof HikariPool pool) {
        pools.add(pool);
      }
    }
    return pools;
  }

  /** Searches all beans, for a pool that is known to run and that the cheap ways did not find. */
  List<HikariPool> findInAllBeans(Application application) {
    dataSources.addAll(DataSourceSearch.from(application.beansOfType(Object.class)));
    return takeStarted();
  }

  private List<HikariPool> takeStarted() {
    List<HikariPool> pools = new ArrayList<>();
    dataSources.removeIf(
        dataSource ->
            dataSource.isClosed()
                || (dataSource.getHikariPoolMXBean() instanceof HikariPool pool
                    && pools.add(pool)));
    return pools;
  }
}
