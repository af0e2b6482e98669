package dev.beandeck.connector.hibernate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.hibernate.Model.Author;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

/** What a cache would do for an entity in a unit that has no cache provider at all. */
class UncachedEntityTest {

  @RegisterExtension final Library library = new Library();

  @Test
  void onlyLookupsThatReachTheDatabaseAreSampled() throws Exception {
    library.open(
        Map.of(
            "hibernate.cache.use_second_level_cache",
            "false",
            "hibernate.cache.use_query_cache",
            "false"));
    library
        .factory()
        .inTransaction(
            session -> {
              session.getReference(Author.class, 5L);
              session.find(Author.class, 1L);
              session.find(Author.class, 1L).name = "Renamed";
            });
    List.of(2L, 1L, 404L).forEach(id -> library.find(Author.class, id));

    Library.assertJson("[['Author',4]]", library.snapshot().at("/uncached/rows"));
    JsonNode report = Library.json(library.cache("Author").sizing());
    double one = report.get("lookUps").asDouble() / 4;
    assertEquals(2, report.get("firstUses").asDouble() / one, 0.6);
    assertEquals(1, report.get("noRow").asDouble() / one, 0.6);
    assertEquals(1, report.get("updates").asDouble() / one, 0.6);
    assertEquals(2, report.at("/reuses/0/1").asInt());
    assertTrue(report.get("entryBytes").asInt() > 150 && report.get("entryBytes").asInt() < 500);
    assertTrue(report.get("missMs").asDouble() > 0);
    assertEquals(List.of("sizing"), library.cache("Author").getCapabilities());
    assertEquals(false, library.factory().getStatistics().isStatisticsEnabled());
  }
}
