package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.eclipselink.library.Author;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class CountersTest {

  @RegisterExtension final Library library = new Library();

  @Test
  void itIsTheSnapshotWithCountsForCaches() throws Exception {
    library.open(Map.of());
    library.loadAll("Book");
    library.find(Author.class, 1L);

    var counters = (ObjectNode) counters();
    var snapshot = (ObjectNode) library.snapshot();
    JsonNode counts = counters.remove("counts");
    JsonNode rows = snapshot.remove("caches").get("rows");

    assertEquals(snapshot, counters);
    for (int place = 0; place < rows.size(); place++) {
      JsonNode row = library.row("caches", rows.get(place).get(0).asString());
      for (String column : List.of("entries", "hits", "misses", "lockFailures")) {
        assertEquals(row.get(column), counts.get(column).get(place), column);
      }
    }
    assertEquals(20, counts.at("/entries/0").asInt());
  }

  @Test
  void theMetadataChangesWithAnySettingWhoeverMakesIt() throws Exception {
    library.open(Map.of());
    JsonNode first = counters().get("outline");
    library.loadAll("Author");
    assertEquals(first, counters().get("outline"));

    for (String options : List.of("size=7", "expiryMs=9", "expiresAt=04:00", "disableHits=true")) {
      JsonNode before = counters().get("outline");
      assertTrue(library.cache("Book").configure(options, "").applied());
      assertNotEquals(before, counters().get("outline"), options);
    }
    JsonNode before = counters().get("outline");
    library.session().getDescriptor(Author.class).setIdentityMapSize(3);
    assertNotEquals(before, counters().get("outline"));
  }

  @Test
  void aLargeCacheThatMustBeIteratedIsCountedInSomePollsButInEverySnapshot() throws Exception {
    fillAuthors("SOFT");
    assertEquals(5_020, library.row("caches", "Author").get("entries").asInt());
    int late = 0;
    for (int author = 1; author <= 6; author++) {
      evict(author);
      late += authorsInCounters() == 5_020 - author ? 0 : 1;
    }
    assertEquals(4, late);

    library.loadAll("Author");
    assertEquals(5_020, library.row("caches", "Author").get("entries").asInt());
    assertEquals(5_020, authorsInCounters());
  }

  @Test
  void aCacheThatKnowsItsSizeIsCountedEachTime() throws Exception {
    fillAuthors("FULL");
    for (int author = 1; author <= 4; author++) {
      evict(author);
      assertEquals(5_020 - author, authorsInCounters());
    }
  }

  private void fillAuthors(String type) throws Exception {
    library.open(Map.of("eclipselink.cache.type.Author", type));
    library.sql(
        "insert into author (id, name, version) select x, 'Other', 1 from system_range(21, 5020)");
    library.loadAll("Author");
  }

  private void evict(long author) {
    library.session().getIdentityMapAccessor().removeFromIdentityMap(author, Author.class);
  }

  private int authorsInCounters() {
    return counters().at("/counts/entries/0").asInt();
  }

  private JsonNode counters() {
    return json(library.unit().getBrief());
  }
}
