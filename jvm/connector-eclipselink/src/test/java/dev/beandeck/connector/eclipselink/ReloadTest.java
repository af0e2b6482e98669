package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.library.Book;
import dev.beandeck.connector.eclipselink.library.Card;
import dev.beandeck.connector.eclipselink.library.Room;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.Inspection;
import java.lang.management.ManagementFactory;
import java.sql.SQLException;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ReloadTest {

  @RegisterExtension final Library library = new Library();
  private final CacheMXBean authors = library.cache("Author");

  @BeforeEach
  void open() throws SQLException {
    library.open(Map.of());
  }

  @Test
  void aRefreshReachesThoseThatReferToTheEntity() throws SQLException {
    library.find(Book.class, 1L);
    library.sql("update author set name = 'Renamed'");
    assertEquals("Anonymous", library.find(Book.class, 1L).author.name);

    assertEquals(Outcome.applied(1), authors.refresh("1", ""));

    assertEquals("Renamed", library.find(Book.class, 1L).author.name);
  }

  @Test
  void aRefreshInvalidatesADeletedRowAndRefusesAnUnknownOne() throws SQLException {
    library.sql("insert into author (id, version) values (99, 1)");
    library.find(Author.class, 99L);
    library.sql("delete from author where id = 99");

    assertTrue(authors.refresh("99", "").applied());
    assertNull(library.find(Author.class, 99L));
    assertRefused("no Author with the id 404", authors.refresh("404", ""));
  }

  @Test
  void anIdPastTwoToThe53IsToldFromItsNeighbour() throws SQLException {
    library.sql(
        "insert into author (id, version) values (9007199254740992, 1), (9007199254740993, 1)");
    library.loadAll("Author");

    assertEquals(Outcome.applied(1), authors.invalidate("9007199254740993", ""));

    assertFalse(authors.inspect("9007199254740993").valid());
    assertTrue(authors.inspect("9007199254740992").valid());
  }

  @Test
  void textsAndUuidsAreIdsToo() throws SQLException {
    var id = new UUID(7, 11);
    var card = new Card();
    card.id = id;
    library.commit(entities -> entities.persist(card));
    library.sql("insert into room (code, dtype, seats) values ('o''; --', 'Room', 1)");
    library.find(Card.class, id);
    library.find(Room.class, "o'; --");
    library.sql("update card set holder = 'new'; update room set seats = 2");

    assertEquals(id.toString(), library.cache("Card").verify("").stale().get(0).id());
    assertEquals(Outcome.applied(1), library.cache("Card").invalidate(id.toString(), ""));
    assertEquals(Outcome.applied(1), library.cache("Room").refresh("o'; --", ""));

    assertEquals("new", library.find(Card.class, id).holder);
    assertEquals(2, library.find(Room.class, "o'; --").seats);
  }

  @Test
  void malformedIdsAreRefused() {
    assertRefused("of type Long", authors.refresh("1.5", ""));
    assertRefused("of type Long", authors.invalidate("99999999999999999999", ""));
    assertRefused("of type UUID", library.cache("Card").invalidate("1-2-3-4-5", ""));
    assertRefused("aisle=…&tier=…", library.cache("Shelf").refresh("1,2", ""));
    assertTrue(authors.inspect("one").refusal().contains("of type Long"));
  }

  @Test
  void inspectingIsNotALookup() {
    library.find(Author.class, 1L);

    Inspection inspection = authors.inspect("1");

    assertEquals("1", inspection.version());
    assertTrue(
        inspection.ageMs() >= 0
            && inspection.ageMs() <= ManagementFactory.getRuntimeMXBean().getUptime());
    assertEquals(Inspection.NOT_CACHED, authors.inspect("2"));
    assertEquals(0, authors.getHits());
    assertEquals(1, authors.getMisses());
  }

  @Test
  void invalidatingAllReloadsEachOnItsNextRead() throws SQLException {
    library.loadAll("Author");
    library.sql("update author set name = 'Renamed'");

    assertEquals(Outcome.applied(20), authors.invalidateAll(""));

    assertEquals("Renamed", library.find(Author.class, 20L).name);
  }
}
