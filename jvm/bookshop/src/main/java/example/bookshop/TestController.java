package example.bookshop;

import com.zaxxer.hikari.HikariDataSource;
import java.lang.management.ManagementFactory;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** The application's own account of itself, by which tests judge what was done to it. */
@RestController
class TestController {
  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();

  @GetMapping("/statements")
  long statements() {
    return Catalogue.STATEMENTS.sum();
  }

  /** As an application would export them. */
  @GetMapping("/ehcache-hits")
  Object ehcacheHits() throws JMException {
    String name = "javax.cache:type=CacheStatistics,CacheManager=books,Cache=" + Book.class.getName();
    return server.getAttribute(new ObjectName(name), "CacheHits");
  }

  @GetMapping("/mbeans")
  List<String> mbeans() {
    return server.queryNames(null, null).stream().map(String::valueOf).collect(Collectors.toList());
  }

  @GetMapping("/threads")
  List<String> threads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .collect(Collectors.toList());
  }

  /** Writes behind Hibernate's back. */
  @PostMapping("/sql")
  int sql(@RequestParam String statement) throws SQLException {
    try (Connection connection = DriverManager.getConnection(Pools.URL);
        Statement update = connection.createStatement()) {
      return update.executeUpdate(statement);
    }
  }

  /** How many connections a pool lends at the same time. */
  @PostMapping("/borrow-all")
  int borrowAll(@RequestParam String pool) throws SQLException {
    HikariDataSource source =
        Pools.ALL.stream().filter(each -> each.getPoolName().equals(pool)).findFirst().get();
    List<Connection> borrowed = new ArrayList<>();
    try {
      while (borrowed.size() < 100) {
        borrowed.add(source.getConnection());
      }
    } catch (SQLTransientConnectionException exhausted) {
      // That was the last.
    } finally {
      for (Connection connection : borrowed) {
        connection.close();
      }
    }
    return borrowed.size();
  }

  /** Opens a pool and a persistence unit that are no beans, long after the start. */
  @PostMapping("/open-archive")
  boolean openArchive() {
    Catalogue.unit("archive", Pools.started("archive", 2)).afterPropertiesSet();
    return true;
  }
}
