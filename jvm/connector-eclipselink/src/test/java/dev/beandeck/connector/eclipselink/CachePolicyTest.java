package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertJson;
import static dev.beandeck.connector.eclipselink.Library.assertRefused;
import static dev.beandeck.connector.eclipselink.Library.await;
import static dev.beandeck.connector.eclipselink.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.library.Book;
import dev.beandeck.connector.unit.CacheMXBean;
import jakarta.persistence.RollbackException;
import java.sql.SQLException;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

class CachePolicyTest {

  @RegisterExtension final Library library = new Library();
  private final CacheMXBean authors = library.cache("Author");

  @BeforeEach
  void open() throws SQLException {
    library.open(Map.of());
  }

  @Test
  void detailsDescribeTheMapping() {
    assertJson(
        """
        {'isolation':'SHARED','alwaysRefresh':false,'refreshOnlyIfNewer':false,'disableHits':false,
         'coordinationType':'SEND_OBJECT_CHANGES','changeNotificationType':'INVALIDATE',
         'locking':'VERSION_COLUMN','lockingColumns':['VERSION'],'root':'Book','subclasses':[],
         'tables':['BOOK','BLURB'],'collections':[],
         'idParts':[{'name':'id','type':'Long'}],'timeZone':'%s',
         'blindSpots':[],'live':['type','size','expiryMs','expiresAt','alwaysRefresh',
         'refreshOnlyIfNewer','disableHits'],'unavailable':{}}
        """
            .formatted(ZoneId.systemDefault()),
        json(library.cache("Book").getDetails()));
    JsonNode visits = json(library.cache("Visit").getDetails());
    assertJson("'ISOLATED'", visits.get("isolation"));
    assertJson("[]", visits.get("live"));
  }

  @Test
  void entriesExpireAtATimeOfDay() throws SQLException {
    library.find(Author.class, 1L);
    library.sql("update author set name = 'Renamed'");
    // Chosen after the read, because only an entry that was read before this time expires.
    String soon =
        LocalTime.now(ZoneId.systemDefault())
            .plusSeconds(1)
            .format(DateTimeFormatter.ofPattern("HH:mm:ss"));

    authors.configure("expiresAt=" + soon, "");

    assertEquals(soon, library.row("caches", "Author").get("expiresAt").asString());
    await(() -> library.find(Author.class, 1L).name.equals("Renamed"));
  }

  @Test
  void oneKindOfExpiryReplacesTheOther() {
    authors.configure("expiryMs=5000", "");
    authors.configure("expiresAt=03:30", "");
    assertEquals("03:30:00", authors.getExpiresAt());
    assertNull(authors.getExpiryMs());

    assertRefused("HH:MM", authors.configure("expiresAt=24:00", ""));
    assertRefused("expiryMs or expiresAt", authors.configure("expiresAt=03:00&expiryMs=5", ""));

    authors.configure("expiryMs=none", "");
    assertNull(authors.getExpiresAt());
  }

  @Test
  void refreshSettingsReachAQueryThatIsAlreadyPrepared() throws SQLException {
    assertEquals("Anonymous", nameByQuery());
    library.sql("update author set name = 'Unversioned'");
    assertEquals("Anonymous", nameByQuery());

    authors.configure("alwaysRefresh=true", "");
    assertEquals("Unversioned", nameByQuery());

    authors.configure("refreshOnlyIfNewer=true", "");
    library.sql("update author set name = 'Newer'");
    assertEquals("Unversioned", nameByQuery());
    library.sql("update author set version = 2");
    assertEquals("Newer", nameByQuery());

    authors.configure("alwaysRefresh=false&refreshOnlyIfNewer=false", "");
    library.sql("update author set name = 'Unseen', version = 3");
    assertEquals("Newer", nameByQuery());
    assertRefused("no version", library.cache("Room").configure("refreshOnlyIfNewer=true", ""));
  }

  @Test
  void refreshingInvalidatingAndRepairingAllGetPastRefreshOnlyIfNewer() throws SQLException {
    authors.configure("refreshOnlyIfNewer=true", "");
    Map<String, Runnable> remedies =
        Map.of(
            "refresh", () -> authors.refresh("1", ""),
            "invalidate", () -> authors.invalidate("1", ""),
            "repair", () -> authors.verify("repair=true"));
    for (String remedy : remedies.keySet()) {
      nameByQuery();
      library.sql("update author set name = '" + remedy + "'");
      remedies.get(remedy).run();
      assertEquals(remedy, nameByQuery());
    }
    assertJson("true", json(authors.getDetails()).get("refreshOnlyIfNewer"));
  }

  @Test
  void disablingHitsSendsARelationToTheDatabaseButNotAFind() throws SQLException {
    library.sql("update book set author_id = 1");
    library.unit().resetQueries("");
    library.find(Book.class, 1L);
    library.find(Book.class, 2L);
    assertEquals(1, authorReads());

    assertTrue(authors.configure("disableHits=true", "").reason().contains("find still answers"));
    library.find(Book.class, 3L);
    assertEquals(2, authorReads());
    library.find(Author.class, 1L);
    assertEquals(2, authorReads());

    authors.configure("disableHits=false", "");
    library.find(Book.class, 4L);
    assertEquals(2, authorReads());
  }

  @Test
  void aLockFailureIsCountedOnceForItsEntity() throws SQLException {
    library.find(Book.class, 1L);
    library.sql("update author set version = 2");

    assertThrows(
        RollbackException.class,
        () -> library.commit(entities -> entities.find(Book.class, 1L).author.name = "Late"));

    assertEquals(1, library.row("caches", "Author").get("lockFailures").asInt());
    assertEquals(0, library.cache("Book").getLockFailures());
  }

  private String nameByQuery() {
    return library.with(
        entities ->
            entities.createNamedQuery("Author.all", Author.class).getResultList().get(0).name);
  }

  private int authorReads() {
    return json(library.unit().queries())
        .get("queries")
        .valueStream()
        .filter(query -> query.get("sql").asString().contains("FROM AUTHOR"))
        .mapToInt(query -> query.get("count").asInt())
        .sum();
  }
}
