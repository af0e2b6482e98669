package dev.beandeck.connector.eclipselink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.library.Visit;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.management.ObjectName;
import org.eclipse.persistence.services.RuntimeServices;
import org.eclipse.persistence.sessions.SessionProfiler;
import org.eclipse.persistence.tools.profiler.PerformanceMonitor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

class UnitTest {

  @RegisterExtension final Library library = new Library();

  @Test
  void theSnapshotCountsLookupsOfTheSharedCacheOnly() throws Exception {
    library.open(Map.of());
    library.find(Author.class, 1L);
    library.find(Author.class, 1L);
    library.with(
        entities -> List.of(entities.find(Author.class, 1L), entities.find(Author.class, 1L)));
    library.find(Visit.class, 1L);

    JsonNode snapshot = snapshot();
    assertEquals(1, snapshot.get("protocol").asInt());
    assertEquals("library", snapshot.get("unit").asString());
    assertTrue(snapshot.get("notifications").isNull());
    assertEquals(
        "[\"Author\",\""
            + Author.class.getName()
            + "\",\"SOFT_WEAK\",100,null,1,2,1,true,[\"Book\"],null,0,[],null,[],\"entity\",null]",
        snapshot.at("/caches/rows/0").toString());
    assertEquals(0, library.cache("Visit").getMisses());
    assertFalse(snapshot.toString().contains("jdbc:"));
  }

  @Test
  void theApplicationsProfilerKeepsWorking() throws Exception {
    library.open(Map.of());
    var monitor = new PerformanceMonitor();
    library.session().setProfiler(monitor);

    library.find(Author.class, 1L);
    library.find(Author.class, 1L);

    assertEquals(1, library.cache("Author").getHits());
    assertEquals(1L, monitor.getOperationTime(SessionProfiler.CacheHits));
  }

  @Test
  void countingSurvivesTheStockProfilingTypeBeingWritten() throws Exception {
    library.open(Map.of());
    library.find(Author.class, 1L);

    new RuntimeServices(library.session()) {}.setProfilingType("None");
    library.find(Author.class, 1L);

    assertEquals(1, library.cache("Author").getHits());
  }

  @Test
  void theUnitReportsTheOutcomeOfAnOperation() throws Exception {
    library.open(Map.of());
    library.cache("Book").configure("size=7", "first");
    library.cache("Book").configure("size=8", "first");

    assertEquals(7, library.cache("Book").getSize());
    assertEquals("applied", library.unit().settle("first").state());
  }

  @Test
  void theListenerOnAnotherDatabaseSaysSoAndLetsTheUnitWork() throws Exception {
    library.open(
        Map.of("eclipselink.cache.database-event-listener", PostgresEventListener.class.getName()));

    assertEquals("failed", snapshot().at("/notifications/state").asString());
    assertTrue(snapshot().at("/notifications/error").asString().contains("not PostgreSQL"));
    assertEquals("Anonymous", library.find(Author.class, 1L).name);
  }

  @Test
  void beansTakeAnyUnitNameAndGoAtLogout() throws Exception {
    library.open(Map.of("beandeck.unit", "a,b=\"c\"*"));
    var server = ManagementFactory.getPlatformMBeanServer();
    var ours = new ObjectName("beandeck:*,unit=" + ObjectName.quote("a,b=\"c\"*"));
    assertEquals(9, server.queryNames(ours, null).size());

    library.close();

    assertEquals(Set.of(), server.queryNames(ours, null));
  }

  private JsonNode snapshot() {
    return library.snapshot();
  }
}
