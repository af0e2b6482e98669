package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertRefused;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.unit.PoolMXBean;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.eclipse.persistence.internal.databaseaccess.Accessor;
import org.eclipse.persistence.sessions.server.ConnectionPool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PoolTest {

  private static final String POOL = "eclipselink.connection-pool.";

  @RegisterExtension final Library library = new Library();
  private final PoolMXBean bean = library.pool("default");

  @ParameterizedTest
  @ValueSource(strings = {"default", "read", "sequence", "batch"})
  @Timeout(30)
  void growingWakesAWaiter(String name) throws Exception {
    openWithEveryPool();
    PoolMXBean bean = library.pool(name);
    bean.resize("min=1&max=1", "");
    ConnectionPool pool = poolNamed(name);
    Accessor held = pool.acquireConnection();
    var waiter = CompletableFuture.supplyAsync(pool::acquireConnection);
    Library.await(() -> bean.getWaiting() > 0);
    assertEquals(List.of(1, 0, 1), List.of(bean.getActive(), bean.getIdle(), bean.getWaiting()));

    assertTrue(bean.resize("max=2", "").applied());

    pool.releaseConnection(waiter.get(10, SECONDS));
    pool.releaseConnection(held);
    assertEquals(List.of(0, 1, 0), List.of(bean.getActive(), bean.getIdle(), bean.getWaiting()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"default", "read", "sequence", "batch"})
  void shrinkingClosesIdleSurplus(String name) throws SQLException {
    openWithEveryPool();
    ConnectionPool pool = poolNamed(name);
    Stream.generate(pool::acquireConnection).limit(6).toList().forEach(pool::releaseConnection);

    assertEquals(4, library.pool(name).resize("min=1&max=2", "").affected());

    assertEquals(2, library.row("pools", name).get("idle").asInt());
  }

  @Test
  void nonsenseIsRefused() throws SQLException {
    library.open(Map.of());
    bean.resize("min=2&max=4", "");

    assertRefused("above the maximum", bean.resize("min=5", ""));
    assertRefused("above the maximum", bean.resize("max=1", ""));
    assertRefused("whole number", bean.resize("min=0&max=0", ""));
    assertRefused("whole number", bean.resize("min=-1", ""));
    assertRefused("min, max or both", bean.resize("", ""));
    assertEquals(List.of(2, 4), List.of(bean.getMin(), bean.getMax()));
  }

  @Test
  void readSequenceAndNamedPoolsEachHaveABean() throws SQLException {
    library.open(
        Map.of(
            POOL + "read.max", "41",
            POOL + "sequence.max", "42",
            POOL + "batch.max", "43"));

    assertEquals(41, library.pool("read").getMax());
    assertEquals(42, library.pool("sequence").getMax());
    assertEquals(43, library.pool("batch").getMax());
  }

  private void openWithEveryPool() throws SQLException {
    Map<String, String> properties = new HashMap<>();
    for (String name : List.of("default", "read", "sequence", "batch")) {
      properties.put(POOL + name + ".initial", "6");
      properties.put(POOL + name + ".min", "6");
    }
    library.open(properties);
  }

  private ConnectionPool poolNamed(String name) {
    return switch (name) {
      case "read" -> library.session().getReadConnectionPool();
      case "sequence" -> library.session().getSequencingControl().getConnectionPool();
      default -> library.session().getConnectionPool(name);
    };
  }
}
