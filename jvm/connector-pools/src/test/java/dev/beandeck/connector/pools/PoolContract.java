package dev.beandeck.connector.pools;

import static dev.beandeck.connector.pools.WatchedDataSource.await;
import static dev.beandeck.connector.pools.WatchedDataSource.json;
import static dev.beandeck.connector.pools.WatchedDataSource.total;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Library;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbc.JdbcSQLSyntaxErrorException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** What every pool must do, as far as the capabilities go that it is expected to have. */
abstract class PoolContract {

  static final String URL = "jdbc:h2:mem:contract;DB_CLOSE_DELAY=-1";
  static final int TIMEOUT_MS = 2_000;

  private final Library library;
  private final List<String> capabilities;
  private final List<Connection> held = new ArrayList<>();
  WatchedDataSource pool;

  PoolContract(Library library, String... capabilities) {
    this.library = library;
    this.capabilities = Stream.of(capabilities).map(name -> "pool." + name).toList();
  }

  /** With a minimum of 1 and a maximum of 2. */
  abstract DataSource open() throws Exception;

  @BeforeEach
  void watch() throws Exception {
    pool = new WatchedDataSource(library, open());
  }

  @AfterEach
  void close() throws Exception {
    release();
    if (pool != null) {
      pool.integration.detach();
      closePool();
    }
  }

  void closePool() throws Exception {
    Internals.get(pool.dataSource, "close");
  }

  @Test
  void reportsItsSizeCountsAndCapabilities() throws Exception {
    hold(2);
    JsonNode snapshot = json(pool.bean.getSnapshot());
    assertEquals(
        capabilities, snapshot.get("capabilities").valueStream().map(JsonNode::asString).toList());
    assertEquals(
        List.of(1, 2, 2, 0),
        Stream.of("min", "max", "active", "idle").map(name -> snapshot.get(name).asInt()).toList());
    release();
    assertEquals(0, pool.bean.getActive());
  }

  @Test
  void lendsAsManyAsItsNewMaximumAndNoMore() throws Exception {
    assertTrue(pool.bean.resize("min=3&max=4", "").applied());
    hold(4);
    release();
    assertTrue(pool.bean.resize("min=1&max=1", "").applied());
    await(() -> pool.bean.getIdle() <= 1);
    hold(1);
    assertThrows(SQLException.class, () -> hold(1));
    assertEquals(List.of(1, 1), List.of(pool.bean.getMin(), pool.bean.getMax()));
    if (capabilities.contains("pool.timeouts")) {
      assertEquals(1, pool.usage().get("timeouts").asInt());
    }
  }

  @Test
  void countsEveryBorrowAndKeepsThePeak() throws Exception {
    assumeTrue(capabilities.contains("pool.borrows"));
    hold(2);
    release();
    for (int borrow = 0; borrow < 100; borrow++) {
      pool.invoices.take().close();
    }
    JsonNode usage = pool.usage();
    assertEquals(
        List.of(102L, 102L),
        List.of(total(usage.get("waitMicros")), total(usage.get("holdMicros"))));
    assertEquals(
        2,
        usage.get("peaks").valueStream().mapToInt(row -> row.get(1).asInt()).max().orElseThrow());
    assertEquals(0, pool.holders().size());
  }

  @Test
  void namesTheHolderAndItsLastStatementWithoutValues() throws Exception {
    assumeTrue(capabilities.contains("pool.statements"));
    held.add(pool.invoices.beginExport());
    JsonNode holder = pool.holders().get(0);
    assertEquals(Thread.currentThread().getName(), holder.get("thread").asString());
    assertTrue(
        holder
            .get("callSite")
            .asString()
            .startsWith("example.billing.Invoices.beginExport(Invoices.java:"));
    assertEquals("idle-in-transaction", holder.get("state").asString());
    assertEquals("select x from system_range(?, ?) where ? <> ?", holder.get("sql").asString());
    held.get(0).commit();
    assertEquals("idle", pool.holders().at("/0/state").asString());
    assertFalse(json(pool.bean.statements()).toString().matches(".*(card|secret).*"));
  }

  @Test
  void keepsTheHoldersOfASaturationAndMeasuresTheWait() throws Exception {
    assumeTrue(capabilities.contains("pool.borrows"));
    hold(2);
    var waiter = new FutureTask<>(() -> pool.invoices.query("select 1"));
    new Thread(waiter).start();
    await(() -> pool.usage().get("saturations").asInt() == 1);
    release();
    assertEquals(List.of(1L), waiter.get());

    JsonNode saturation = json(pool.bean.saturations()).at("/saturations/0");
    assertEquals(
        List.of(1, 2),
        List.of(saturation.get("waiting").asInt(), saturation.get("holders").size()));
    assertTrue(saturation.at("/holders/0/callSite").asString().contains("Invoices.take"));
    assertTrue(
        pool.usage()
            .get("longestWaitMicros")
            .valueStream()
            .anyMatch(row -> row.get(1).asLong() >= 200_000));
    assertTrue(json(pool.bean.analysis()).at("/demand/wanted").toString().endsWith(",[3,1]]"));
  }

  @Test
  void findsAQueryThatRunsForEachRow() throws Exception {
    assumeTrue(capabilities.contains("pool.statements"));
    for (int request = 0; request < 4; request++) {
      pool.invoices.listWithCustomers(20);
    }
    JsonNode loop = pool.loops().get(0);
    assertEquals(
        List.of(1, 3, 60),
        List.of(pool.loops().size(), loop.get("units").asInt(), loop.get("statements").asInt()));
    assertTrue(loop.get("parentSql").asString().contains("invoice"));
  }

  @Test
  void theApplicationStillGetsItsDriversConnectionAndErrors() throws Exception {
    assumeTrue(capabilities.contains("pool.statements"));
    try (Connection connection = pool.invoices.take()) {
      assertInstanceOf(JdbcConnection.class, connection.unwrap(JdbcConnection.class));
      assertThrows(
          JdbcSQLSyntaxErrorException.class, () -> connection.createStatement().execute("selekt"));
    }
    assertEquals(
        "22012",
        assertThrows(SQLException.class, () -> pool.invoices.query("select 1 / ?", 0))
            .getSQLState());
  }

  @Test
  void aConnectionThatIsBorrowedDuringADetachGoesOnWorking() throws Exception {
    hold(1);
    pool.integration.detach();
    held.get(0).createStatement().execute("select 1");
    release();
    hold(2);
    for (Connection connection : held) {
      SQLException failure =
          assertThrows(SQLException.class, () -> connection.prepareStatement("selekt"));
      assertFalse(Arrays.toString(failure.getStackTrace()).contains("pools.meter"));
    }
  }

  void hold(int connections) throws SQLException {
    for (int count = 0; count < connections; count++) {
      held.add(pool.invoices.take());
    }
  }

  void release() throws SQLException {
    for (Connection connection : held) {
      connection.close();
    }
    held.clear();
  }
}
