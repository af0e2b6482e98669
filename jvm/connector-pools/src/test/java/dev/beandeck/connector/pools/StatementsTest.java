package dev.beandeck.connector.pools;

import static dev.beandeck.connector.pools.WatchedDataSource.await;
import static dev.beandeck.connector.pools.WatchedDataSource.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Library;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import tools.jackson.databind.JsonNode;

/** What is made of statements, which is the same for every pool. */
class StatementsTest {

  private WatchedDataSource pool;

  @BeforeEach
  void watch() throws Exception {
    pool = new WatchedDataSource(Library.HIKARICP, PoolsTest.hikari());
  }

  @AfterEach
  void close() {
    RequestContextHolder.resetRequestAttributes();
    pool.integration.detach();
    Internals.get(pool.dataSource, "close");
  }

  @Test
  void statementsThatDifferInTheirValuesAreOneWithACallSite() throws Exception {
    for (int id = 0; id < 30; id++) {
      pool.invoices.query("select " + id + " where 'name " + id + "' <> ''");
    }
    JsonNode statements = json(pool.bean.statements()).get("statements");
    assertEquals(List.of(1, 30), List.of(statements.size(), statements.at("/0/count").asInt()));
    assertEquals("select ? where ? <> ?", statements.at("/0/sql").asString());
    assertTrue(
        statements.at("/0/callSites").toString().contains("example.billing.Invoices.select("));
  }

  @Test
  void endlessDistinctStatementsDropTheRareOnes() throws Exception {
    for (int column = 0; column < 1_000; column++) {
      pool.invoices.query("select 1 as frequent");
      pool.invoices.query("select 1 as column" + column);
    }
    JsonNode report = json(pool.bean.statements());
    assertTrue(report.get("statements").size() <= 400);
    assertEquals(1_001, report.get("statements").size() + report.get("dropped").asInt());
    assertTrue(report.toString().contains("as frequent\",\"count\":1000"));
  }

  @Test
  void aPagedReadIsNoLoop() throws Exception {
    for (int run = 0; run < 4; run++) {
      pool.invoices.readInPages(20);
    }
    assertEquals(0, pool.loops().size());
  }

  @Test
  void theWritesOfABatchJobAreCounted() throws Exception {
    for (int run = 0; run < 3; run++) {
      pool.invoices.chargeAll(50);
    }
    assertEquals(
        List.of(100, 92),
        List.of(pool.loops().at("/0/statements").asInt(), pool.loops().at("/0/writes").asInt()));
  }

  @Test
  void aRequestThatBorrowsForEachStatementIsOneUnitOfWork() throws Exception {
    for (int request = 0; request < 11; request++) {
      beginRequest();
      for (long id : pool.invoices.query("select x from system_range(1, 10)")) {
        pool.invoices.query("select ?", id);
      }
    }
    JsonNode loop = pool.loops().get(0);
    assertEquals(
        List.of(10, 100), List.of(loop.get("units").asInt(), loop.get("statements").asInt()));
    assertEquals(loop.at("/keys/lookups").asInt() - 10, loop.at("/keys/repeated").asInt());
  }

  @Test
  void separateRequestsOnOneThreadAreNoLoop() throws Exception {
    for (int round = 0; round < 4; round++) {
      beginRequest();
      for (long id : pool.invoices.query("select x from system_range(1, 10)")) {
        beginRequest();
        pool.invoices.query("select ?", id);
      }
    }
    assertEquals(0, pool.loops().size());
  }

  @Test
  void aLeakIsNamedAfterItsThreadHasEnded() throws Exception {
    var leak = new FutureTask<>(pool.invoices::beginExport);
    var thread = new Thread(leak, "exporter");
    thread.start();
    thread.join();
    await(() -> pool.usage().get("longHolds").size() == 1);
    assertTrue(
        pool.usage().at("/longHolds/0/callSite").asString().contains("Invoices.beginExport"));
    assertTrue(pool.usage().at("/longHolds/0/oldest/threadEnded").asBoolean());
    leak.get().close();
    JsonNode site = pool.usage().at("/longHolds/0");
    assertEquals(List.of(0, 1), List.of(site.get("holding").asInt(), site.get("returned").asInt()));
  }

  private static void beginRequest() {
    RequestContextHolder.setRequestAttributes(
        (RequestAttributes)
            Proxy.newProxyInstance(
                RequestAttributes.class.getClassLoader(),
                new Class<?>[] {RequestAttributes.class},
                (proxy, method, arguments) -> null));
  }
}
