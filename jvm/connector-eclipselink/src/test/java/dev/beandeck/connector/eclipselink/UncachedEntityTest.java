package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.SizingTest.predicted;
import static dev.beandeck.connector.eclipselink.SizingTest.share;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.library.Book;
import dev.beandeck.connector.eclipselink.library.Visit;
import dev.beandeck.connector.unit.CacheMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

/** What a cache would do for an entity that has none. */
class UncachedEntityTest {

  private static final int ROWS = 3_000;

  @RegisterExtension final Library library = new Library();
  private final SplittableRandom random = new SplittableRandom(20);

  /** Books are cached and visits are not, so the same traffic on both shows the real change. */
  @Test
  @EnabledIfSystemProperty(
      named = "reports",
      matches = ".+",
      disabledReason = "It needs a JVM in which no other test has used up the samples")
  void theEstimateIsWithinFivePointsOfTheSameTrafficWithACache() throws Exception {
    library.logIn(Map.of());
    library.sql("insert into visit (id) select x from system_range(1, %d)".formatted(ROWS));
    library.sql("insert into book (id, title, version) select id, 'Untitled', 1 from visit");
    library.sql("insert into blurb (id) select id from visit");
    read(Visit.class, 30_000);
    JsonNode report = Library.json(library.cache("Visit").sizing());
    Library.assertJson("[['Visit',30000]]", library.snapshot().at("/uncached/rows"));

    CacheMXBean cache = library.cache("Book");
    List<String> changes = new ArrayList<>();
    for (int size : List.of(100, 1_000)) {
      assertTrue(cache.configure("type=CACHE&size=" + size, "").applied());
      read(Book.class, 5_000);
      long hits = cache.getHits();
      read(Book.class, 5_000);
      double measured = (cache.getHits() - hits) / 5_000.0;
      assertEquals(measured, predicted(report, size), 0.05, "At size " + size);
      changes.add(
          new JsonObject()
              .put("traffic", "An entity, Zipf 0.85, 3,000 rows")
              .put("option", "caching")
              .put("size", 0)
              .put("from", 0)
              .put("to", size)
              .put("report", report.toString())
              .put("measured", measured)
              .toJson());
    }
    Files.write(Path.of(System.getProperty("reports"), "uncached"), changes);
  }

  @Test
  void thePersistenceContextAndMissingRowsAreLeftOutAndUpdatesAreCounted() throws Exception {
    library.open(Map.of("eclipselink.cache.shared.Author", "false"));
    library.commit(
        entities -> {
          entities.find(Author.class, 1L);
          entities.find(Author.class, 1L).name = "Renamed";
        });
    library.find(Author.class, 404L);

    Library.assertJson("[['Author',2]]", library.snapshot().at("/uncached/rows"));
    JsonNode report = Library.json(library.cache("Author").sizing());
    assertEquals(0.5, share(report, "noRow"), 0.2);
    assertEquals(0.5, share(report, "updates"), 0.2);
    assertTrue(report.get("entryBytes").asInt() > 100 && report.get("missMs").asDouble() > 0);
    assertEquals(List.of("sizing"), library.cache("Author").getCapabilities());
  }

  private void read(Class<?> entity, int count) {
    for (int i = 0; i < count; i++) {
      library.find(
          entity,
          Math.round(
              Math.pow(random.nextDouble(Math.pow(0.5, 0.15), Math.pow(ROWS, 0.15)), 1 / 0.15)));
    }
  }
}
