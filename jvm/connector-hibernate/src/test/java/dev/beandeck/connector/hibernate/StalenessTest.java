package dev.beandeck.connector.hibernate;

import static dev.beandeck.connector.hibernate.Library.assertJson;
import static dev.beandeck.connector.hibernate.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.hibernate.Model.Author;
import dev.beandeck.connector.hibernate.Model.Book;
import dev.beandeck.connector.hibernate.Model.Place;
import dev.beandeck.connector.hibernate.Model.Seat;
import dev.beandeck.connector.unit.CacheMXBean;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StalenessTest {
  @RegisterExtension final Library library = new Library();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Author  | 3                    | update author set name = 'X' where id = 3       | name
          Book    | 3                    | update book set author_id = 4 where id = 3      | author_id
          Book    | 3                    | update book set width = 9, cover = null where id = 3 | cover,width
          Book    | 3                    | delete from book where id = 3                   | deleted
          Seat    | hall=A%26B&number=12 | update seat set holder = 'X'                    | holder
          Parcel  | carrier=DHL&number=4 | update parcel set destination = 'X'             | destination
          Vehicle | 5                    | update truck set axles = 3                      | axles
          """)
  void anOutsideChangeIsFoundAndARefreshEndsIt(String entity, String id, String sql, String columns)
      throws SQLException {
    library.open(Library.CAFFEINE);
    library.loadAll(entity);
    CacheMXBean cache = library.cache(entity);
    assertTrue(json(cache.entries("")).findValuesAsString("id").contains(id));
    assertEquals(List.of(), library.stale(entity));
    long lookups = cache.getHits() + cache.getMisses();

    library.sql(sql);
    assertEquals(List.of(id + " " + columns), library.stale(entity));
    assertEquals(
        List.of(id + " " + columns), library.stale(entity), "A check leaves the cache alone");
    assertTrue(cache.refresh(id, "").applied());

    assertEquals(!columns.equals("deleted"), cache.inspect(id).cached());
    assertEquals(List.of(), library.stale(entity));
    assertEquals(lookups, cache.getHits() + cache.getMisses());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hibernate.cache.use_structured_entries=true",
        "hibernate.cache.region_prefix=app"
      })
  void theFormOfEntriesMakesNoDifference(String property) throws SQLException {
    Map<String, String> settings = new HashMap<>(Library.CAFFEINE);
    settings.put(
        property.substring(0, property.indexOf('=')),
        property.substring(property.indexOf('=') + 1));
    library.open(settings);
    library.loadAll("Author");
    library.sql("update author set name = 'X' where id = 3");
    assertEquals(List.of("3 name"), library.stale("Author"));
    assertEquals(
        property.contains("prefix") ? "app.authors" : "authors",
        json(library.cache("Author").getDetails()).get("region").asString());
  }

  @Test
  void collectionsInOneRegionAreCountedComparedAndRepairedApart() throws SQLException {
    library.open(Library.CAFFEINE);
    assertEquals(List.of("1 Gold", "1 -"), List.of(shelfOf(1), shelfOf(2)));
    library.sql("update book set author_id = 2 where id = 3");
    library.sql(
        "update author_prizes set prizes = case place when 0 then 'Silver' else 'Gold' end");
    assertEquals(List.of("2 members"), library.stale("Author.books"));
    assertEquals(List.of("1 members"), library.stale("Author.prizes"));
    assertJson(
        "{'columns':[{'column':'members','cached':'[2]','stored':'[2, 3]','differs':true}],'deleted':false}",
        json(library.cache("Author.books").values("2")));

    assertEquals(1, library.cache("Author.books").verify("repair=true").staleTotal());
    assertEquals(List.of("1 Gold", "2 -"), List.of(shelfOf(1), shelfOf(2)));
    assertEquals(Outcome.applied(2), library.cache("Author.prizes").invalidateAll(""));
    assertEquals(2, library.cache("Author.books").getEntries());
    assertEquals("1 Silver", shelfOf(1));
    assertEquals(2, library.cache("Author.books").getHits());
  }

  @Test
  void anEntryWhoseIdHoldsADeletedRowIsFoundAndRepaired() throws SQLException {
    library.open(Library.CAFFEINE, Model.Loan.class);
    library.sql(
        "insert into visit values (1), (2); insert into loan (visit_id, number) values (1, 7), (2, 7)");
    library.loadAll("Loan");
    library.sql("delete from loan where visit_id = 1; delete from visit where id = 1");

    assertEquals(List.of("number=7&visit=1 deleted"), library.stale("Loan"));
    library.cache("Loan").verify("repair=true");
    assertEquals(1, library.cache("Loan").getEntries());
  }

  @Test
  void aTimeThatTheDatabaseRoundedIsNotStale() throws SQLException {
    library.open(Library.CAFFEINE);
    var seat = new Seat();
    seat.place = new Place("C", 1);
    seat.booked = Instant.parse("2020-02-29T12:00:00.123456789Z");
    library.factory().inTransaction(session -> session.persist(seat));
    assertTrue(library.cache("Seat").inspect("number=1&hall=C").cached());
    assertEquals(List.of(), library.stale("Seat"));
  }

  @Test
  void theApplicationsOwnWritesAreNeverTakenForStale() throws SQLException {
    library.open(Library.CAFFEINE);
    library.loadAll("Author");
    var writer =
        CompletableFuture.runAsync(
            () -> {
              for (long round = 0; round < 1_000; round++) {
                long number = round;
                library
                    .factory()
                    .inTransaction(
                        session ->
                            session.find(Author.class, 1 + number % 3).name = "Name " + number);
              }
            });
    do {
      assertEquals(List.of(), library.stale("Author"));
    } while (!writer.isDone());
    writer.join();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRowThatWasReadBeforeAnInvalidationIsNotCachedAfterIt(boolean all) throws SQLException {
    library.open(Library.CAFFEINE);
    CacheMXBean cache = library.cache("Book");
    try (Session slow = library.factory().openSession();
        var rows =
            slow.createQuery("from Book where id in (2, 3) order by id", Book.class).scroll()) {
      // Hibernate 6.2 runs the query only when it is asked for the first row.
      assertTrue(rows.next());
      library.sql("update book set title = 'New' where id = 3");
      assertTrue((all ? cache.invalidateAll("") : cache.invalidate("3", "")).applied());
      assertTrue(rows.next());
      assertEquals("Untitled", rows.get().title);
    }
    assertEquals("New", library.find(Book.class, 3L).title);
    assertTrue(cache.inspect("3").cached());
  }

  @Test
  void anInvalidationEndsTheQueryResultsThatReadItsTable() throws SQLException {
    library.open(Library.CAFFEINE);
    Supplier<String> title =
        () ->
            library
                .factory()
                .fromSession(
                    session ->
                        session
                            .createQuery("select title from Book where id = 3", String.class)
                            .setCacheable(true)
                            .setCacheRegion("titles")
                            .getSingleResult());
    assertEquals("Untitled", title.get());
    library.sql("update book set title = 'New'");
    library.cache("Author").invalidateAll("");
    assertEquals("Untitled", title.get());
    library.cache("Book").invalidate("3", "");
    assertEquals("New", title.get());

    assertJson(
        "['titles',null,0,null,1,1,2,null,[]]", library.snapshot().at("/queryCaches/rows/1"));
    assertEquals(Outcome.applied(1), library.unit().clearQueryCache("titles", ""));
    assertFalse(library.unit().clearQueryCache("unknown", "").applied());
  }

  @Test
  void whatIsNoIdIsRefusedWithItsCause() throws SQLException {
    library.open(Library.CAFFEINE);
    assertEquals(
        List.of(
            "\"x\" does not fit the id of Book, where id is of type Long.",
            "There is no Book with the id 99.",
            "\"12\" is not an id of Seat, whose ids are written hall=…&number=….",
            "Visit is kept out of the second-level cache by its mapping."),
        Stream.of(
                library.cache("Book").refresh("x", ""),
                library.cache("Book").refresh("99", ""),
                library.cache("Seat").invalidate("12", ""),
                library.cache("Visit").invalidateAll(""))
            .map(Outcome::reason)
            .toList());
  }

  /** How many books the author has, and the first prize. */
  private String shelfOf(long id) {
    return library
        .factory()
        .fromSession(
            session -> {
              Author author = session.find(Author.class, id);
              return author.books.size()
                  + " "
                  + (author.prizes.isEmpty() ? "-" : author.prizes.get(0));
            });
  }
}
