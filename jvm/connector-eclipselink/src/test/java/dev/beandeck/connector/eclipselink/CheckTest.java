package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertJson;
import static dev.beandeck.connector.eclipselink.Library.assertRefused;
import static dev.beandeck.connector.eclipselink.Library.await;
import static dev.beandeck.connector.eclipselink.Library.json;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.eclipselink.library.Book;
import dev.beandeck.connector.eclipselink.library.Room;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.Verification;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

class CheckTest {

  @RegisterExtension final Library library = new Library();
  private final CacheMXBean books = library.cache("Book");

  @BeforeEach
  void open() throws SQLException {
    library.open(Map.of());
    books.configure("type=CACHE&size=20", "");
    library.loadAll("Book");
  }

  @Test
  void findsAndRepairsAndShowsItInTheSnapshot() throws SQLException {
    library.sql("update book set title = 'Titled' where id = 1");

    assertJson(
        "{'state':'done','error':null,'population':20,'total':20,'checked':20,'staleTotal':1,"
            + "'repaired':0,'stale':[{'id':'1','deleted':false,'columns':['TITLE']}],"
            + "'remaining':[{'id':'1','deleted':false,'columns':['TITLE']}],'blindSpots':[]}",
        library.check("Book", ""));
    assertEquals("Untitled", library.find(Book.class, 1L).title);

    assertEquals(1, library.check("Book", "repair=true").get("repaired").asInt());
    assertEquals("Titled", library.find(Book.class, 1L).title);
    JsonNode row = library.row("checks", "Book");
    assertEquals(List.of(1, 1), List.of(row.get("stale").asInt(), row.get("repaired").asInt()));
    assertTrue(row.get("ageMs").isNumber());
    await(CheckTest::noWorkerIsAlive);
  }

  @Test
  void aSampleIsChosenAtRandom() throws SQLException {
    library.sql("update book set title = 'Titled'");

    JsonNode first = library.check("Book", "sample=10");

    assertEquals(
        List.of(20, 10, 10),
        Stream.of("population", "total", "staleTotal")
            .map(field -> first.get(field).asInt())
            .toList());
    assertNotEquals(first.get("stale"), library.check("Book", "sample=10").get("stale"));
  }

  @Test
  void aSampleAlsoComparesWhatIsKnownToBeStale() throws SQLException {
    library.sql("update book set title = 'Titled' where id in (1, 2, 3)");
    library.check("Book", "");
    library.sql("update book set title = 'Untitled' where id = 3");

    JsonNode sampled = library.check("Book", "sample=1");

    assertEquals(4, sampled.get("checked").asInt());
    assertEquals(2, sampled.get("staleTotal").asInt());
    assertEquals(2, remaining());
  }

  @Test
  void anEntryThatIsFixedNoLongerRemains() throws SQLException {
    library.sql("update book set title = 'Titled' where id in (1, 2, 3, 4)");
    library.check("Book", "");

    books.refresh("5", "");
    assertEquals(4, remaining());
    books.refresh("01", "");
    assertEquals(3, remaining());
    books.invalidate("2", "");
    assertEquals(2, remaining());
    books.invalidateAll("");
    assertEquals(0, remaining());
    assertEquals(4, library.row("checks", "Book").get("stale").asInt());
  }

  @Test
  void nothingRemainsAfterARepairOrAChangeOfType() throws SQLException {
    library.sql("update book set title = 'Titled' where id = 1");
    library.check("Book", "");
    library.check("Book", "repair=true&sample=1");
    assertEquals(0, remaining());

    library.sql("update book set title = 'Titled' where id = 2");
    library.check("Book", "");
    assertEquals(1, remaining());
    books.configure("type=FULL", "");
    assertEquals(0, remaining());
  }

  private int remaining() {
    return library.row("checks", "Book").get("remaining").asInt();
  }

  /** Passing time is under test. The bound is a lower one, which a slow machine cannot break. */
  @Test
  void keepsToItsRate() {
    long startedAt = System.nanoTime();

    assertEquals(20, library.check("Book", "rate=10").get("checked").asInt());

    assertTrue(System.nanoTime() - startedAt >= MILLISECONDS.toNanos(1_000));
  }

  @Test
  void lookingCountsNothingAndLeavesTheOrderOfEviction() throws SQLException {
    for (long id = 20; id >= 1; id--) {
      library.find(Book.class, id);
    }
    library.sql("update book set title = 'Titled' where id = 20");
    library.unit().resetQueries("");
    JsonNode before = library.snapshot().get("caches");

    library.check("Book", "");
    books.entries("");
    books.values("20");
    books.inspect("20");

    assertEquals(before, library.snapshot().get("caches"));
    assertEquals(0, json(library.unit().queries()).get("tracked").asInt());
    books.configure("size=2", "");
    assertEquals(List.of("1", "2"), library.ids("Book", ""));
  }

  @Test
  void checksQueueUpToABoundAndCanBeCancelled() {
    for (String operationId : List.of("slow", "b", "c", "d")) {
      assertTrue(
          books.startCheck(operationId.equals("slow") ? "rate=1" : "", operationId).applied());
    }
    assertRefused("4 checks of Book", books.startCheck("", "one too many"));
    assertJson("'running'", json(library.unit().checkResult("d")).get("state"));
    assertTrue(library.row("checks", "Book").get("ageMs").isNull());

    assertTrue(library.unit().cancelCheck("slow", "").applied());

    assertJson("'done'", library.resultOf("d").get("state"));
    assertJson("'The check was cancelled.'", library.resultOf("slow").get("error"));
    assertJson("'failed'", library.resultOf("one too many").get("state"));
  }

  @Test
  void closingTheUnitEndsTheWorker() throws SQLException {
    // So many entries that the check cannot end by itself during the test.
    library.sql("merge into author (id, name, version) select x, 'A', 1 from system_range(1, 600)");
    library.cache("Author").configure("type=FULL", "");
    library.loadAll("Author");
    library.cache("Author").startCheck("rate=1", "slow");
    assertFalse(noWorkerIsAlive());

    library.close();

    await(CheckTest::noWorkerIsAlive);
  }

  @Test
  void aCheckWhoseResultWasAskedForTooEarlyIsRefused() {
    assertJson("'never'", json(library.unit().checkResult("late")).get("state"));

    assertRefused("never received", books.startCheck("", "late"));
  }

  @Test
  void whatCannotBeCheckedSaysWhy() throws SQLException {
    assertRefused("rate must be", books.startCheck("rate=0", ""));
    assertRefused("sample must be", books.startCheck("sample=few", ""));
    assertRefused("out of the shared cache", library.cache("Visit").startCheck("", ""));

    library.sql("drop table blurb");
    JsonNode result = library.check("Book", "");
    assertJson("'failed'", result.get("state"));
    assertTrue(result.get("error").asString().contains("BLURB"));
  }

  /** The hardest case: no version, and a value that keeps coming back. */
  @Test
  void theApplicationsOwnWritesAreNeverTakenForStale() throws Exception {
    library.sql(
        "insert into room (code, dtype, seats) select x, 'Room', 0 from system_range(0, 2)");
    library.loadAll("Room");
    var running = new AtomicBoolean(true);
    var commits = new AtomicInteger();
    ExecutorService threads = Executors.newCachedThreadPool();
    List<Future<?>> writers = new ArrayList<>();
    for (String code : List.of("0", "1", "2")) {
      writers.add(
          threads.submit(
              () -> {
                while (running.get()) {
                  library.commit(entities -> entities.find(Room.class, code).seats ^= 1);
                  commits.incrementAndGet();
                }
              }));
    }

    try {
      await(() -> commits.get() > 100);
      for (int round = 0; round < 60; round++) {
        assertEquals(new Verification(null, 3, 0, List.of()), library.cache("Room").verify(""));
      }
      assertJson("[]", library.check("Room", "").get("stale"));
    } finally {
      running.set(false);
      threads.shutdown();
    }
    for (Future<?> writer : writers) {
      writer.get();
    }
  }

  private static boolean noWorkerIsAlive() {
    return Thread.getAllStackTraces().keySet().stream()
        .noneMatch(thread -> thread.getName().equals("beandeck-check"));
  }
}
