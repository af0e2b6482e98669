package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.library.Book;
import dev.beandeck.connector.eclipselink.library.Study;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.CacheType;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ConfigureTest {

  @RegisterExtension final Library library = new Library();
  private final CacheMXBean books = library.cache("Book");

  @BeforeEach
  void open() throws SQLException {
    library.open(Map.of());
  }

  @Test
  void everyTypeTakesEffectAndEmptiesTheWholeUnit() {
    for (CacheType type : CacheType.values()) {
      library.loadAll("Author");
      assertNull(books.configure("type=" + type, "").reason());
      assertEquals(type.name(), books.getType());
      assertEquals(0, library.cache("Author").getEntries());

      library.find(Book.class, 1L);
      if (type != CacheType.WEAK) {
        assertEquals(type == CacheType.NONE ? 0 : 1, books.getEntries(), type.name());
      }
    }
  }

  @Test
  void aSizeCapsTheLiveCacheAndOutlastsAClearing() {
    books.configure("type=CACHE", "");
    library.loadAll("Book");

    assertEquals(Outcome.applied(0), books.configure("type=CACHE&size=5", ""));
    assertEquals(5, books.getEntries());

    library.session().getIdentityMapAccessor().initializeAllIdentityMaps();
    library.loadAll("Book");
    assertEquals(5, books.getEntries());
  }

  @Test
  void expirySetOnTheRootReachesItsSubclasses() throws Exception {
    library.sql("insert into room (code, dtype, seats) values ('s', 'Study', 1)");
    library.sql("insert into study (code, lamps) values ('s', 1)");
    library.find(Study.class, "s");
    library.sql("update study set lamps = 2");

    library.cache("Room").configure("expiryMs=5", "");
    Library.await(() -> library.find(Study.class, "s").lamps == 2);

    library.cache("Study").configure("expiryMs=none&type=FULL", "");
    assertNull(library.cache("Room").getExpiryMs());
    assertEquals("FULL", library.cache("Room").getType());
  }

  @Test
  void typesThatDropObjectsAreRefusedForAnEntityWithReferrers() {
    CacheMXBean authors = library.cache("Author");
    assertRefused("Book refers to it", authors.configure("type=CACHE&size=5", ""));
    assertRefused("Book refers to it", authors.configure("type=NONE", ""));
    assertEquals("SOFT_WEAK", authors.getType());
    assertEquals(100, authors.getSize());
  }

  @Test
  void badOptionsAreRefusedWhole() {
    Map.of(
            "", "at least one",
            "type=FULL&size=-1", "size must be a whole number",
            "type=FULL&size=2147483647", "size must be a whole number",
            "type=HUGE", "one of FULL",
            "type=FULL&expiryMs=soon", "expiryMs must be",
            "type=FULL&colour=red", "Unknown option",
            "size=1&size=2", "twice",
            "size", "key=value",
            "size=%", "form-encoded")
        .forEach((options, reason) -> assertRefused(reason, books.configure(options, "")));
    assertEquals("SOFT_WEAK", books.getType());
    assertRefused("out of the shared cache", library.cache("Visit").configure("type=FULL", ""));
  }
}
