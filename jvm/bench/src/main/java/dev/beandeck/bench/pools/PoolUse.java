package dev.beandeck.bench.pools;

import com.zaxxer.hikari.HikariDataSource;
import dev.beandeck.connector.boot.BeandeckAutoConfiguration;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import java.lang.management.ManagementFactory;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.sql.DataSource;
import org.apache.commons.dbcp2.BasicDataSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/**
 * A borrow and a statement on each pool, with and without the starter. The database is H2 in the
 * same JVM, so that its own time hides as little as possible.
 */
@State(Scope.Benchmark)
public class PoolUse {

  private static final String URL = "jdbc:h2:mem:bench;DB_CLOSE_DELAY=-1";
  private static final int SIZE = 10;

  @Param({"HikariCP", "Tomcat", "DBCP", "Agroal"})
  public String library;

  @Param({"false", "true"})
  public boolean watched;

  private AnnotationConfigApplicationContext context;
  private DataSource pool;
  private long id;

  @Setup
  public void start() throws SQLException, JMException {
    pool = open();
    pool.getConnection().close();
    context = new AnnotationConfigApplicationContext();
    context.registerBean("dataSource", DataSource.class, () -> pool);
    if (watched) {
      context.register(BeandeckAutoConfiguration.class);
    }
    context.refresh();
    borrowAndQuery();
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    boolean isMeasured = false;
    for (ObjectName name : server.queryNames(new ObjectName("beandeck:type=DataSource,*"), null)) {
      isMeasured |= server.invoke(name, "statements", null, null).toString().contains("select");
    }
    if (isMeasured != watched) {
      throw new IllegalStateException("The pool is not as the benchmark asked for.");
    }
  }

  @TearDown
  public void stop() {
    context.close();
  }

  @Benchmark
  public void borrow() throws SQLException {
    pool.getConnection().close();
  }

  /** The statement's cost is what this adds to that of {@link #borrow}. */
  @Benchmark
  public long borrowAndQuery() throws SQLException {
    try (Connection connection = pool.getConnection();
        PreparedStatement statement = connection.prepareStatement("select cast(? as bigint)")) {
      statement.setLong(1, id++);
      try (ResultSet rows = statement.executeQuery()) {
        rows.next();
        return rows.getLong(1);
      }
    }
  }

  private DataSource open() throws SQLException {
    return switch (library) {
      case "HikariCP" -> {
        var hikari = new HikariDataSource();
        hikari.setJdbcUrl(URL);
        hikari.setMaximumPoolSize(SIZE);
        yield hikari;
      }
      case "Tomcat" -> {
        var tomcat = new org.apache.tomcat.jdbc.pool.DataSource();
        tomcat.setUrl(URL);
        tomcat.setDriverClassName("org.h2.Driver");
        tomcat.setMaxActive(SIZE);
        yield tomcat;
      }
      case "DBCP" -> {
        var dbcp = new BasicDataSource();
        dbcp.setUrl(URL);
        dbcp.setTestOnBorrow(false);
        dbcp.setMaxTotal(SIZE);
        yield dbcp;
      }
      default ->
          AgroalDataSource.from(
              new AgroalDataSourceConfigurationSupplier()
                  .connectionPoolConfiguration(
                      agroal ->
                          agroal
                              .maxSize(SIZE)
                              .connectionFactoryConfiguration(factory -> factory.jdbcUrl(URL))));
    };
  }
}
