package dev.beandeck.connector.eclipselink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.eclipselink.library.Book;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.StaleEntry;
import dev.beandeck.connector.unit.Verification;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class VerifyTest {

  @RegisterExtension final Library library = new Library();
  private final CacheMXBean books = library.cache("Book");

  @BeforeEach
  void open() throws SQLException {
    library.open(Map.of());
    library.loadAll("Book");
  }

  @Test
  void aFreshCacheHasNothingStale() {
    assertEquals(new Verification(null, 20, 0, List.of()), books.verify(""));
  }

  @Test
  void findsChangedColumnsAndDeletedRowsAndLeavesTheCacheAlone() throws SQLException {
    library.sql("update book set price = 1, author_id = 2 where id = 1");
    library.sql("update blurb set blurb = null where id = 2");
    library.sql("delete from blurb where id = 3; delete from book where id = 3");

    assertEquals(
        Set.of(
            new StaleEntry("1", false, List.of("PRICE", "AUTHOR_ID")),
            new StaleEntry("2", false, List.of("BLURB")),
            new StaleEntry("3", true, List.of())),
        Set.copyOf(books.verify("").stale()));
    assertEquals("Gripping", library.find(Book.class, 2L).blurb);
  }

  @Test
  void repairsOnRequest() throws SQLException {
    library.sql("update book set title = 'Titled' where id = 1");

    assertEquals(1, books.verify("repair=true").staleTotal());

    assertEquals("Titled", library.find(Book.class, 1L).title);
    assertEquals(0, books.verify("").staleTotal());
  }

  @Test
  void seesTheColumnsOfSubclasses() throws SQLException {
    library.sql("insert into room (code, dtype, seats) values ('r', 'Room', 1), ('s', 'Study', 1)");
    library.sql("insert into study (code, lamps) values ('s', 1)");
    library.loadAll("Room");
    library.sql("update study set lamps = 2");

    assertEquals(
        new Verification(null, 2, 1, List.of(new StaleEntry("s", false, List.of("LAMPS")))),
        library.cache("Room").verify(""));
  }

  @Test
  void listsAThousandOfMoreEvenWithCompositeIds() throws SQLException {
    library.sql(
        "insert into shelf (aisle, tier, label) select x, 1, 'old' from system_range(1, 1100)");
    library.cache("Shelf").configure("type=FULL", "");
    library.loadAll("Shelf");
    library.sql("update shelf set label = 'new' where aisle > 50");

    Verification result = library.cache("Shelf").verify("");

    assertEquals(1_100, result.checked());
    assertEquals(1_050, result.staleTotal());
    assertEquals(1_000, result.stale().size());
  }

  @Test
  void aCheckThatCannotRunSaysSo() throws SQLException {
    library.sql("drop table blurb");

    assertTrue(books.verify("").refusal().contains("BLURB"));
  }
}
