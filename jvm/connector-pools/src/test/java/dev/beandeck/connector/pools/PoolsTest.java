package dev.beandeck.connector.pools;

import static dev.beandeck.connector.pools.WatchedDataSource.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.metrics.IMetricsTracker;
import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Library;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.apache.commons.dbcp2.BasicDataSource;
import org.apache.tomcat.jdbc.pool.DataSourceProxy;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** The contract on each library, with what is peculiar to it. */
class PoolsTest {

  private static final String[] ALL = {"resize", "borrows", "timeouts", "statements"};

  static HikariDataSource hikari() {
    var pool = new HikariDataSource();
    pool.setPoolName("dataSource");
    pool.setJdbcUrl(PoolContract.URL);
    pool.setMinimumIdle(1);
    pool.setMaximumPoolSize(2);
    pool.setConnectionTimeout(PoolContract.TIMEOUT_MS);
    return pool;
  }

  @Nested
  class Hikari extends PoolContract {
    Hikari() {
      super(Library.HIKARICP, ALL);
    }

    @Override
    DataSource open() {
      return hikari();
    }

    @Test
    void aTrackerThatTheApplicationSetsLaterWorksBesideOurs() throws Exception {
      var uses = new AtomicInteger();
      hold(1);
      ((HikariDataSource) pool.dataSource)
          .setMetricsTrackerFactory(
              (name, statistics) ->
                  new IMetricsTracker() {
                    @Override
                    public void recordConnectionUsageMillis(long millis) {
                      uses.incrementAndGet();
                    }
                  });
      release();
      await(() -> pool.holders().isEmpty());
      hold(2);
      assertEquals(2, pool.holders().size());
      release();
      assertEquals(3, uses.get());
    }

    @Test
    void anEvictedConnectionHasNoHolder() throws Exception {
      ((HikariDataSource) pool.dataSource).evictConnection(pool.invoices.take());
      await(() -> pool.holders().isEmpty());
      assertEquals(0, pool.bean.getActive());
    }
  }

  @Nested
  class Tomcat extends PoolContract {
    Tomcat() {
      super(Library.TOMCAT_JDBC, ALL);
    }

    @Override
    DataSource open() {
      var pool = new org.apache.tomcat.jdbc.pool.DataSource();
      pool.setUrl(URL);
      pool.setDriverClassName("org.h2.Driver");
      pool.setInitialSize(1);
      pool.setMinIdle(1);
      pool.setMaxActive(2);
      pool.setMaxWait(TIMEOUT_MS);
      pool.setJdbcInterceptors("ConnectionState;StatementFinalizer");
      return pool;
    }

    @Test
    void borrowingAsynchronouslyStillWorks() throws Exception {
      hold(2);
      Future<Connection> later = ((DataSourceProxy) pool.dataSource).getConnectionAsync();
      release();
      try (Connection connection = later.get()) {
        assertTrue(connection.isValid(1));
      }
    }
  }

  @Nested
  class Dbcp extends PoolContract {
    Dbcp() {
      super(Library.DBCP, ALL);
    }

    @Override
    DataSource open() {
      var pool = new BasicDataSource();
      pool.setUrl(URL);
      pool.setMinIdle(1);
      pool.setMaxTotal(2);
      pool.setMaxWait(Duration.ofMillis(TIMEOUT_MS));
      pool.setPoolPreparedStatements(true);
      return pool;
    }
  }

  @Nested
  class Agroal extends PoolContract {
    Agroal() {
      super(Library.AGROAL, "resize", "borrows", "statements");
    }

    @Override
    DataSource open() throws SQLException {
      return AgroalDataSource.from(
          new AgroalDataSourceConfigurationSupplier()
              .connectionPoolConfiguration(
                  pool ->
                      pool.minSize(1)
                          .maxSize(2)
                          .acquisitionTimeout(Duration.ofMillis(TIMEOUT_MS))
                          .connectionFactoryConfiguration(factory -> factory.jdbcUrl(URL))));
    }
  }

  @Nested
  class Ucp extends PoolContract {
    Ucp() {
      super(Library.ORACLE_UCP, "resize");
    }

    @Override
    DataSource open() throws ReflectiveOperationException {
      String marker = Library.ORACLE_UCP.marker();
      assumeTrue(
          getClass().getResource("/" + marker.replace('.', '/') + ".class") != null,
          "UCP comes with the profile oracle.");
      DataSource pool =
          Class.forName(marker).asSubclass(DataSource.class).getConstructor().newInstance();
      Map.of("setURL", URL, "setConnectionFactoryClassName", "org.h2.jdbcx.JdbcDataSource")
          .forEach(
              (setter, text) ->
                  Internals.call(
                      pool, Internals.method(pool.getClass(), setter, String.class), text));
      Map.of(
              "setMinPoolSize",
              1,
              "setMaxPoolSize",
              2,
              "setConnectionWaitTimeout",
              TIMEOUT_MS / 1_000)
          .forEach(
              (setter, number) ->
                  Internals.call(
                      pool, Internals.method(pool.getClass(), setter, int.class), number));
      return pool;
    }

    @Override
    void closePool() {
      // A data source of UCP's cannot be closed. Its pool ends with the JVM.
    }
  }
}
