package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertJson;
import static dev.beandeck.connector.eclipselink.Library.assertRefused;
import static dev.beandeck.connector.eclipselink.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.library.Room;
import dev.beandeck.connector.unit.UnitMXBean;
import java.io.StringWriter;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.eclipse.persistence.logging.DefaultSessionLog;
import org.eclipse.persistence.sessions.SessionEvent;
import org.eclipse.persistence.sessions.SessionEventAdapter;
import org.eclipse.persistence.sessions.SessionProfiler;
import org.eclipse.persistence.tools.profiler.PerformanceMonitor;
import org.eclipse.persistence.tools.profiler.QueryMonitor;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

class UnitSettingsTest {

  @RegisterExtension final Library library = new Library();
  private final UnitMXBean unit = library.unit();
  private final StringWriter log = new StringWriter();

  /** Decides for itself, as the bridge to SLF4J does. */
  public static class BridgedLog extends DefaultSessionLog {
    @Override
    public boolean shouldLog(int level, String category) {
      return false;
    }
  }

  @Test
  void detailsDescribeTheUnitAndKeepItsSecrets() throws SQLException {
    library.open(
        Map.of(
            "mail.password", "hunter2",
            "replica", "jdbc:postgresql://db/shop?password=hunter2",
            "object", List.of("hunter2"),
            "eclipselink.jdbc.batch-writing", "JDBC",
            "eclipselink.jdbc.batch-writing.size", "50"));

    JsonNode details = details();

    assertEquals(
        List.of(
            "H2Platform",
            "NoServerPlatform",
            "RESOURCE_LOCAL",
            "off",
            "JDBC",
            "50",
            "true",
            "SEVERE",
            "NONE"),
        Stream.of(
                "database",
                "server",
                "transactionType",
                "weaving",
                "batchWriting",
                "batchSize",
                "parameterBinding",
                "logLevel",
                "profiler")
            .map(field -> details.get(field).asString())
            .toList());
    assertJson("[{'role':'default','name':'" + library.url() + "'}]", details.get("dataSources"));
    assertJson("'jdbc:postgresql://db/shop?password=***'", details.at("/properties/replica"));
    assertFalse(details.toString().contains("hunter2"));
    assertFalse(details.get("properties").has("java.home"));
  }

  @Test
  void aCategoryTakesALevelOfItsOwnAndGivesItUp() throws SQLException {
    openLogged();
    unit.configure("logLevel=FINE&category=sql", "");
    library.find(Author.class, 1L);
    assertTrue(log.toString().contains("FROM AUTHOR"));
    assertJson("{'sql':'FINE'}", details().get("ownLogLevels"));

    unit.configure("logLevel=inherit&category=sql", "");
    library.find(Room.class, "none");
    assertFalse(log.toString().contains("FROM ROOM"));
    assertJson("{}", details().get("ownLogLevels"));

    unit.configure("logLevel=FINE", "");
    library.find(Room.class, "none");
    assertTrue(log.toString().contains("FROM ROOM"));
    assertJson("'FINE'", details().at("/logLevels/sql"));
  }

  @Test
  void theLevelsOfJavaLoggingAreSetToo() throws SQLException {
    library.open(
        Map.of("eclipselink.logging.logger", "JavaLogger", "eclipselink.session-name", "jul"));
    Logger sql = Logger.getLogger("org.eclipse.persistence.session.jul.sql");

    assertTrue(unit.configure("logLevel=FINE&category=sql", "").applied());
    assertEquals("FINE", sql.getLevel().getName());
    assertJson("{'sql':'FINE'}", details().get("ownLogLevels"));

    unit.configure("logLevel=inherit&category=sql", "");
    assertNull(sql.getLevel());
  }

  @Test
  void aLoggerThatIgnoresItsLevelIsRefused() throws SQLException {
    library.open(Map.of("eclipselink.logging.logger", BridgedLog.class.getName()));

    assertJson("{'logLevel':false}", details().get("live"));
    assertRefused("BridgedLog", unit.configure("logLevel=FINE", ""));
  }

  @Test
  void badOptionsAreRefusedWhole() throws SQLException {
    library.open(Map.of());
    Map.of(
            "", "at least one",
            "logLevel=LOUD", "one of OFF",
            "logLevel=inherit", "Only a category",
            "category=sql", "needs a logLevel",
            "logLevel=FINE&category=jokes", "Unknown category",
            "logLevel=FINE&profiler=Mine", "one of NONE",
            "logLevel=FINE&profiler=CUSTOM", "no profiler of its own",
            "logLevel=FINE&statementCacheSize=-1", "whole number")
        .forEach((options, reason) -> assertRefused(reason, unit.configure(options, "")));
    assertJson("'SEVERE'", details().get("logLevel"));
  }

  @Test
  void eachProfilerTakesEffectAndHitsAreCountedThroughout() throws SQLException {
    openLogged();
    var own = new PerformanceMonitor() {};
    library.session().setProfiler(own);
    library.find(Author.class, 1L);

    findUnder("PerformanceMonitor");
    library.session().getProfiler().update("probe", "reached");
    assertNull(own.getOperationTime("probe"));
    findUnder("PerformanceProfiler");
    assertTrue(log.toString().contains("total time="), log.toString());
    findUnder("QueryMonitor");
    assertFalse(QueryMonitor.cacheHits.isEmpty());
    findUnder("NONE");
    assertNull(own.getOperationTime(SessionProfiler.CacheHits));
    findUnder("CUSTOM");
    assertEquals(1L, own.getOperationTime(SessionProfiler.CacheHits));

    assertEquals(5, library.cache("Author").getHits());
  }

  @Test
  void thePerformanceProfilerKeepsThreadsApart() throws SQLException {
    openLogged();
    unit.configure("profiler=PerformanceProfiler", "");
    var overtaken = new AtomicBoolean();
    library
        .session()
        .getEventManager()
        .addListener(
            new SessionEventAdapter() {
              @Override
              public void postExecuteCall(SessionEvent event) {
                if (!overtaken.getAndSet(true)) {
                  log.getBuffer().setLength(0);
                  CompletableFuture.runAsync(() -> library.loadAll("Room")).join();
                }
              }
            });

    library.loadAll("Author");

    // A shared profiler takes the second query for a part of the first, and indents it.
    assertTrue(log.toString().lines().anyMatch(line -> line.startsWith("Begin profile")));
  }

  @Test
  void theStatementCacheChangesOnConnectionsThatAreOpen() throws SQLException {
    library.open(Map.of());
    library.loadAll("Author");
    library.find(Room.class, "none");
    assertEquals(Outcome.applied(0), unit.clearStatementCache(""));

    unit.configure("statementCacheSize=30", "");
    assertJson("{'enabled':true,'size':30,'available':true}", details().get("statementCache"));
    library.find(Room.class, "none");
    library.find(Room.class, "none");
    assertEquals(Outcome.applied(1), unit.clearStatementCache(""));

    library.find(Room.class, "none");
    assertEquals(Outcome.applied(1), unit.configure("statementCacheSize=0", ""));
    library.find(Room.class, "none");
    assertEquals(Outcome.applied(0), unit.clearStatementCache(""));
  }

  @Test
  void underADataSourceThereIsNoStatementCache() throws SQLException {
    var source = new JdbcDataSource();
    source.setURL(library.url());
    library.open(Map.of("jakarta.persistence.nonJtaDataSource", source));

    assertFalse(details().at("/statementCache/available").asBoolean());
    assertJson("'org.h2.jdbcx.JdbcDataSource'", details().at("/dataSources/0/name"));
    assertRefused("data source", unit.configure("statementCacheSize=30", ""));
    assertRefused("data source", unit.clearStatementCache(""));
  }

  private void findUnder(String profiler) {
    assertEquals(Outcome.applied(0), unit.configure("profiler=" + profiler, ""));
    assertEquals(profiler, details().get("profiler").asString());
    library.find(Author.class, 1L);
  }

  private void openLogged() throws SQLException {
    library.open(Map.of());
    library.session().getSessionLog().setWriter(log);
  }

  private JsonNode details() {
    return json(unit.getDetails());
  }
}
