package dev.beandeck.connector.hibernate;

import static dev.beandeck.connector.hibernate.Library.assertJson;
import static dev.beandeck.connector.hibernate.Library.json;
import static org.ehcache.config.builders.ExpiryPolicyBuilder.timeToIdleExpiration;
import static org.ehcache.config.builders.ExpiryPolicyBuilder.timeToLiveExpiration;
import static org.ehcache.config.builders.ResourcePoolsBuilder.heap;
import static org.ehcache.config.builders.ResourcePoolsBuilder.newResourcePoolsBuilder;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.hibernate.Model.Author;
import dev.beandeck.connector.hibernate.Model.Book;
import dev.beandeck.connector.unit.CacheMXBean;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.expiry.ExpiryPolicy;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Ehcache's settings, however they were configured, and changing its size. */
class EhcacheTest {
  private static final Duration HOUR = Duration.ofHours(1);

  @RegisterExtension final Library library = new Library();

  @Test
  void settingsAreReadFromXmlAndItsTemplates() throws SQLException {
    Map<String, String> settings = new HashMap<>(Library.EHCACHE);
    settings.put("hibernate.javax.cache.uri", getClass().getResource("/ehcache.xml").toString());
    library.open(settings);

    assertEquals("CACHE 100 live=3600000 idle=null []", settingsOf("Author"));
    assertEquals("CACHE 100 live=null idle=600000 []", settingsOf("Book"));
    assertEquals("CACHE 50 live=300000 idle=null []", settingsOf("Author.books"));
    assertEquals("null 0 live=null idle=null [size, entries]", settingsOf("Seat"));
    assertJson(
        "[{'name':'heap','size':10,'unit':'entries'},{'name':'offheap','size':1,'unit':'MB'}]",
        json(library.cache("Seat").getDetails()).get("tiers"));
    assertJson(
        "['default-query-results-region',null,50,300000,0,0,0,null,[]]",
        library.snapshot().at("/queryCaches/rows/0"));
    assertEquals("Ehcache", library.snapshot().get("cacheStore").asString());
  }

  @SuppressWarnings("deprecation") // Ehcache discourages a heap that is measured in bytes.
  static Stream<Arguments> configurations() {
    var oneHour = javax.cache.expiry.Duration.ONE_HOUR;
    return Stream.of(
        arguments(
            built(heap(100), timeToLiveExpiration(HOUR)), "CACHE 100 live=3600000 idle=null []"),
        arguments(
            built(heap(100), timeToIdleExpiration(HOUR)), "CACHE 100 live=null idle=3600000 []"),
        arguments(built(heap(100), ExpiryPolicy.NO_EXPIRY), "CACHE 100 live=null idle=null []"),
        arguments(
            built(heap(100), ExpiryPolicyBuilder.expiry().create((key, value) -> HOUR).build()),
            "CACHE 100 live=null idle=null [expiry]"),
        arguments(
            built(newResourcePoolsBuilder().heap(1, MemoryUnit.MB), timeToLiveExpiration(HOUR)),
            "null 0 live=3600000 idle=null [size]"),
        arguments(new MutableConfiguration<>(), "FULL 0 live=null idle=null []"),
        arguments(
            standard(CreatedExpiryPolicy.factoryOf(oneHour)), "FULL 0 live=3600000 idle=null []"),
        arguments(
            standard(AccessedExpiryPolicy.factoryOf(oneHour)), "FULL 0 live=null idle=3600000 []"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("configurations")
  void settingsAreReadFromCode(Configuration<Object, Object> region, String expected)
      throws SQLException {
    openWithAuthorsIn(region);
    assertEquals(expected, settingsOf("Author"));
    assertEquals(
        expected.startsWith("CACHE"), library.cache("Author").configure("size=7", "").applied());
  }

  @Test
  void aResizedRegionHoldsExactlyThatManyAlsoAtItsOriginalSize() throws SQLException {
    openWithAuthorsIn(built(heap(10), timeToLiveExpiration(HOUR)));
    CacheMXBean authors = library.cache("Author");
    library.loadAll("Author");
    assertEquals(10, authorsHeld());

    for (int size : List.of(15, 10, 3, 10)) {
      long before = authorsHeld();
      assertEquals(Outcome.applied(0), authors.configure("size=" + size, ""));
      assertEquals(Math.min(before, size), authorsHeld(), "It shrinks at once");
      library.loadAll("Author");
      assertEquals(size, authorsHeld());
      assertEquals(List.of(size, size), List.of(authors.getSize(), authors.getEntries()));
    }
  }

  @Test
  void whatCannotChangeIsRefusedAndChangesNothing() throws SQLException {
    openWithAuthorsIn(built(heap(10), timeToIdleExpiration(HOUR)));
    CacheMXBean authors = library.cache("Author");
    assertEquals(
        Outcome.refused(
            "The cache has a time to idle or an expiry policy of its own, which could not be put back."),
        authors.configure("size=5&expiryMs=none", ""));
    assertEquals(
        Outcome.refused("Ehcache needs a size of at least 1."), authors.configure("size=0", ""));
    assertEquals(10, authors.getSize());
  }

  @Test
  void anExpiredEntryIsNotTakenForCached() throws SQLException {
    openWithAuthorsIn(built(heap(10), timeToLiveExpiration(Duration.ofMillis(1))));
    library.find(Author.class, 3L);
    library.sql("update author set name = 'X'");
    Library.await(() -> !library.cache("Author").inspect("3").cached());
    assertEquals(List.of(), library.stale("Author"));
  }

  @Test
  void aRegionWithOtherTiersIsRefreshedButNotListed() throws SQLException {
    openWithAuthorsIn(built(heap(10).offheap(1, MemoryUnit.MB), ExpiryPolicy.NO_EXPIRY));
    CacheMXBean authors = library.cache("Author");
    library.find(Author.class, 3L);
    library.sql("update author set name = 'X'");

    assertTrue(authors.verify("").refusal().contains("with entries off the heap"));
    assertFalse(json(authors.getDetails()).get("listable").asBoolean());
    assertEquals("Anonymous", library.find(Author.class, 3L).name);
    assertEquals(Outcome.applied(1), authors.refresh("3", ""));
    assertEquals("X", library.find(Author.class, 3L).name);
  }

  @Test
  void theApplicationsOwnEntriesInARegionAreLeftAlone() throws SQLException {
    library.open(Library.EHCACHE);
    library.loadAll("Book");
    library.regionOf(Book.class).put("bestseller", "Untitled");
    library.sql("update book set title = 'X' where id = 3");

    assertEquals(List.of("3 title"), library.stale("Book"));
    assertEquals(20, json(library.cache("Book").entries("")).get("total").asInt());
    library.cache("Book").invalidateAll("");
    assertEquals("X", library.find(Book.class, 3L).title);
    assertEquals("Untitled", library.regionOf(Book.class).get("bestseller"));
  }

  /** Hands Hibernate a manager, as JHipster does. Hibernate closes it with the factory. */
  private void openWithAuthorsIn(Configuration<Object, Object> region) throws SQLException {
    var manager = new EhcacheCachingProvider().getCacheManager();
    manager.createCache("authors", region);
    Map<String, Object> settings = new HashMap<>(Library.EHCACHE);
    settings.put("hibernate.javax.cache.cache_manager", manager);
    library.open(settings);
  }

  /** By Ehcache's own account. */
  private long authorsHeld() {
    return StreamSupport.stream(library.regionOf(Author.class).spliterator(), false).count();
  }

  private String settingsOf(String entity) {
    CacheMXBean cache = library.cache(entity);
    return "%s %d live=%s idle=%s %s"
        .formatted(
            cache.getType(),
            cache.getSize(),
            cache.getExpiryMs(),
            cache.getIdleMs(),
            cache.getUnknown());
  }

  private static Configuration<Object, Object> built(
      ResourcePoolsBuilder pools, ExpiryPolicy<Object, Object> expiry) {
    return Eh107Configuration.fromEhcacheCacheConfiguration(
        CacheConfigurationBuilder.newCacheConfigurationBuilder(Object.class, Object.class, pools)
            .withExpiry(expiry)
            .build());
  }

  private static Configuration<Object, Object> standard(
      Factory<javax.cache.expiry.ExpiryPolicy> expiry) {
    return new MutableConfiguration<>().setExpiryPolicyFactory(expiry);
  }
}
