package example.bookshop;

import java.net.URL;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/** Pools in all the places where applications keep them, some with names that JMX rejects. */
@Configuration
class Pools implements DisposableBean {

  static final String URL = "jdbc:h2:mem:books;DB_CLOSE_DELAY=-1";

  /** A database that a test has filled, for the main pool. */
  static final String OUTSIDE_URL = System.getProperty("books.url");

  /** No bean leads here, so only the agent finds a pool that is held nowhere else. */
  static final List<HikariDataSource> ALL = new CopyOnWriteArrayList<>();

  /** A bean that is no data source. */
  static final class Reports {
    final DataSource own = started("in-a-field", 2);
  }

  static HikariDataSource started(String name, int max) {
    HikariDataSource pool = new HikariDataSource();
    if (name.equals("main") && OUTSIDE_URL != null) {
      pool.setJdbcUrl(OUTSIDE_URL);
      pool.setUsername(System.getProperty("books.user"));
      pool.setPassword(System.getProperty("books.password"));
    } else {
      pool.setJdbcUrl(URL);
      pool.setDriverClassName("org.h2.Driver");
    }
    pool.setPoolName(name);
    pool.setMinimumIdle(1);
    pool.setMaximumPoolSize(max);
    pool.setConnectionTimeout(2_000);
    try {
      pool.getConnection().close();
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
    ALL.add(pool);
    return pool;
  }

  @Bean
  @Primary
  DataSource dataSource() {
    return started("main", 10);
  }

  @Bean
  DataSource routing() {
    Map<Object, Object> targets = new HashMap<>();
    targets.put("writer", started("writer", 3));
    targets.put("reader", started("reader", 4));
    AbstractRoutingDataSource routing =
        new AbstractRoutingDataSource() {
          @Override
          protected Object determineCurrentLookupKey() {
            return "writer";
          }
        };
    routing.setTargetDataSources(targets);
    return routing;
  }

  @Bean
  DataSource lazy() {
    return new LazyConnectionDataSourceProxy(started("behind-lazy", 5));
  }

  @Bean
  DataSource colon() {
    return started("shard:1", 2);
  }

  @Bean
  DataSource punctuation() {
    return started("orders, \"EU\" / 100% ü*", 6);
  }

  @Bean
  DataSource firstTwin() {
    return started("twin", 8);
  }

  @Bean
  DataSource secondTwin() {
    return started("twin", 9);
  }

  @Bean(autowireCandidate = false)
  DataSource noCandidate() {
    return started("no-candidate", 7);
  }

  @Bean
  Reports reports() {
    started("in-a-static", 3);
    return new Reports();
  }

  @Override
  public void destroy() {
    ALL.forEach(HikariDataSource::close);
  }
}
