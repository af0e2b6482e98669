package dev.beandeck.connector.eclipselink;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.unit.CacheMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.eclipse.persistence.Version;
import org.eclipse.persistence.internal.identitymaps.FullIdentityMap;
import org.eclipse.persistence.internal.identitymaps.HardCacheWeakIdentityMap;
import org.eclipse.persistence.internal.identitymaps.SoftCacheWeakIdentityMap;
import org.eclipse.persistence.internal.identitymaps.SoftIdentityMap;
import org.eclipse.persistence.services.DevelopmentServices;
import org.eclipse.persistence.services.RuntimeServices;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The JVM's side of {@code npm run bench -- staleness}. Its name keeps it out of the test suite.
 */
class StalenessBenchmark {

  private static final int ROUNDS = Integer.getInteger("rounds", 300);
  private static final long SEED = Long.getLong("seed", 1);
  private static final String AUTHOR = Author.class.getName();
  private static final List<String> STOCK_TYPES =
      Stream.of(
              FullIdentityMap.class,
              SoftIdentityMap.class,
              HardCacheWeakIdentityMap.class,
              SoftCacheWeakIdentityMap.class)
          .map(Class::getName)
          .toList();

  @RegisterExtension final Library library = new Library();

  private interface StockOperation {
    void run(int round) throws ClassNotFoundException;
  }

  @Test
  void countRoundsLeftStale() throws Exception {
    library.open(Map.of("eclipselink.logging.level", "OFF"));
    CacheMXBean authors = library.cache("Author");
    var development = new DevelopmentServices(library.session());
    var runtime = new RuntimeServices(library.session()) {};

    List<JsonObject> rows =
        List.of(
            measure("none", "nothing", round -> {}),
            measure(
                "type",
                "connector",
                round ->
                    assertTrue(
                        authors.configure("type=" + WriteLoad.typeFor(round), "").applied())),
            measure(
                "type",
                "stock",
                stock(
                    round ->
                        development.setIdentityMapForClass(
                            AUTHOR, STOCK_TYPES.get(round % STOCK_TYPES.size()), 100))),
            measure(
                "invalidation",
                "connector",
                round -> assertTrue(authors.invalidateAll("").applied())),
            measure(
                "invalidation", "stock", stock(round -> runtime.invalidateIdentityMap(AUTHOR))));

    var report =
        new JsonObject()
            .put("eclipseLink", Version.getVersion())
            .put("java", Runtime.version().toString())
            .put("rows", rows);
    Files.writeString(Path.of(System.getProperty("report")), report.toJson());
  }

  private JsonObject measure(String change, String through, IntConsumer operation)
      throws Exception {
    var millis = new double[ROUNDS];
    int staleRounds = 0;
    try (var load = new WriteLoad(library, SEED)) {
      for (int round = 0; round < ROUNDS; round++) {
        int thisRound = round;
        Runnable timed =
            () -> {
              long startedAt = System.nanoTime();
              operation.accept(thisRound);
              millis[thisRound] = (System.nanoTime() - startedAt) / 1e6;
            };
        staleRounds += load.staleAfter(timed).isEmpty() ? 0 : 1;
      }
      Arrays.sort(millis);
      return new JsonObject()
          .put("change", change)
          .put("through", through)
          .put("rounds", ROUNDS)
          .put("staleRounds", staleRounds)
          .put("commits", load.commits())
          .put("failedRequests", load.failedRequests())
          .put("medianMs", millis[ROUNDS / 2]);
    }
  }

  private static IntConsumer stock(StockOperation operation) {
    return round -> {
      try {
        operation.run(round);
      } catch (ClassNotFoundException unknown) {
        throw new IllegalStateException(unknown);
      }
    };
  }
}
