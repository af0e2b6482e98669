package dev.beandeck.connector.eclipselink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.library.Book;
import dev.beandeck.connector.eclipselink.library.Room;
import dev.beandeck.connector.eclipselink.library.Study;
import dev.beandeck.connector.unit.CacheMXBean;
import jakarta.persistence.CacheRetrieveMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

class SizingTest {

  private static final int BOOKS = 100_000;

  @RegisterExtension final Library library = new Library();
  private final SplittableRandom random = new SplittableRandom(7);

  @Test
  void theCurveIsWithinFivePointsOfARealCacheAtThreeSizes() throws Exception {
    shelveBooks(BOOKS);
    CacheMXBean cache = library.cache("Book");
    cache.configure("type=CACHE&size=100", "");
    readBooks(70_000);
    JsonNode report = sizing("Book");
    assertTrue(report.get("rate").asDouble() < 1, "Only some of the keys should be sampled");

    List<Integer> sizes = List.of(300, 1_500, 5_000);
    List<Double> measured = new ArrayList<>();
    for (int size : sizes) {
      cache.configure("size=" + size, "");
      readBooks(2 * size);
      long hits = cache.getHits();
      readBooks(5_000);
      double hitRate = (cache.getHits() - hits) / 5_000.0;
      assertEquals(hitRate, predicted(report, size), 0.05, "At size " + size);
      measured.add(hitRate);
    }
    assertTrue(measured.get(2) - measured.get(0) > 0.2, "The sizes should differ: " + measured);

    if (System.getProperty("reports") != null) {
      var run =
          new JsonObject()
              .put("trace", "A real CACHE, Zipf 0.85, 100,000 rows")
              .put("sizes", sizes)
              .put("hitRates", measured)
              .put("reports", List.of(report.toString()));
      Files.writeString(Path.of(System.getProperty("reports"), "real"), run.toJson());
    }
  }

  @Test
  void aFindAQueryByIdAndARelationNameTheSameKey() throws Exception {
    library.open(Map.of());
    // Counts fade, and the first JPQL query of a JVM is slow.
    library.loadAll("Room");
    library.find(Author.class, 7L);
    library.find(Author.class, 8L);
    library.with(
        entities ->
            entities
                .createQuery("select a from Author a where a.id = :id")
                .setParameter("id", 7L)
                .getSingleResult());
    library.find(Book.class, 8L);
    library.find(Book.class, 9L);

    JsonNode report = sizing("Author");
    assertEquals(3, report.get("keys").asInt());
    assertEquals(0.6, share(report, "firstUses"), 0.1);
    assertEquals(0, predicted(report, 1), 0.01);
    assertEquals(0.4, predicted(report, 2), 0.1);
  }

  @Test
  void aHierarchyHasOneSampleAndNoKeyIsReported() throws Exception {
    library.open(Map.of());
    var study = new Study();
    study.code = "secret-room";
    library.commit(entities -> entities.persist(study));
    library.find(Study.class, study.code);
    library.find(Room.class, study.code);

    JsonNode report = sizing("Study");
    assertEquals("Room", report.get("root").asString());
    Library.assertJson("['Room','Study']", report.get("members"));
    assertEquals(1, report.get("keys").asInt());
    assertEquals(0.5, share(report, "preloaded"), 0.1);
    assertFalse(report.toString().contains("secret"));
  }

  @Test
  void missesThatNoSizeWouldSpareAreCountedByCause() throws Exception {
    library.open(Map.of());
    library.find(Author.class, 1L);
    library.cache("Author").invalidate("1", "");
    library.find(Author.class, 1L);
    Map<String, Object> bypass =
        Map.of("jakarta.persistence.cache.retrieveMode", CacheRetrieveMode.BYPASS);
    library.with(entities -> entities.find(Author.class, 1L, bypass));
    library.find(Author.class, 404L);
    library.find(Author.class, 404L);
    library.cache("Author").configure("expiryMs=500", "");
    Library.await(() -> !library.cache("Author").inspect("1").valid());
    library.find(Author.class, 1L);

    JsonNode report = sizing("Author");
    for (String cause : List.of("firstUses", "invalidated", "bypassed", "expired")) {
      assertEquals(1 / 6.0, share(report, cause), 0.08, cause);
    }
    assertEquals(2 / 6.0, share(report, "noRow"), 0.08);
    assertTrue(report.get("reuses").isEmpty());
    assertTrue(report.get("missMs").asDouble() > 0);
  }

  @Test
  void theWeightOfAnEntryIsNearWhatTheHeapShows() throws Exception {
    shelveBooks(10_000);
    library.cache("Book").configure("type=CACHE&size=10000", "");
    assertTrue(sizing("Book").get("entryBytes").isNull());
    library.loadAll("Book");
    double estimated = sizing("Book").get("entryBytes").asDouble();

    // The in-memory database shares its texts with the cache, and would keep them.
    library.sql("shutdown");
    long full = leastHeap();
    library.cache("Book").configure("size=1", "");
    double measured = (full - leastHeap()) / 10_000.0;
    assertEquals(measured, estimated, measured / 4);
  }

  private void shelveBooks(int count) throws Exception {
    library.logIn(Map.of());
    String range = " from system_range(1, %d)".formatted(count);
    library.sql("insert into book (id, title, version) select x, rpad(x, 200, '.'), 1" + range);
    library.sql("insert into blurb (id) select x" + range);
  }

  private void readBooks(int count) {
    double low = Math.pow(0.5, 0.15);
    double high = Math.pow(BOOKS, 0.15);
    for (int i = 0; i < count; i++) {
      long rank = Math.round(Math.pow(random.nextDouble(low, high), 1 / 0.15));
      library.find(Book.class, rank);
    }
  }

  private JsonNode sizing(String entity) {
    return Library.json(library.cache(entity).sizing());
  }

  static double share(JsonNode report, String field) {
    return report.get(field).asDouble() / report.get("lookUps").asDouble();
  }

  static double predicted(JsonNode report, int size) {
    double tooFar =
        report
            .get("reuses")
            .valueStream()
            .filter(bin -> bin.get(1).asInt() > size)
            .mapToDouble(bin -> bin.get(2).asDouble())
            .sum();
    return 1 - share(report, "firstUses") - tooFar / report.get("lookUps").asDouble();
  }

  /** Of four collections in a row, one compacts the whole heap. */
  private static long leastHeap() {
    Runtime jvm = Runtime.getRuntime();
    return LongStream.generate(
            () -> {
              jvm.gc();
              return jvm.totalMemory() - jvm.freeMemory();
            })
        .limit(4)
        .min()
        .orElseThrow();
  }
}
