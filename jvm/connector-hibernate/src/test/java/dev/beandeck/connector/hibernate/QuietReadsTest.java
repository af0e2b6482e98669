package dev.beandeck.connector.hibernate;

import static dev.beandeck.connector.hibernate.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.caches.store.EhcacheHeap;
import dev.beandeck.connector.hibernate.Model.Author;
import dev.beandeck.connector.unit.CacheMXBean;
import java.lang.management.ManagementFactory;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.management.CacheStatisticsMXBean;
import javax.management.JMX;
import javax.management.ObjectName;
import org.ehcache.core.spi.store.Store.ValueHolder;
import org.ehcache.core.statistics.CacheStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Reading a cache changes neither the application's statistics nor what is evicted next. */
class QuietReadsTest {
  private static final Map<String, String> OTHER =
      Map.of(
          "hibernate.cache.region.factory_class",
          "jcache",
          "hibernate.javax.cache.provider",
          OtherCachingProvider.class.getName());

  @RegisterExtension final Library library = new Library();

  static Stream<Map<String, String>> knownProviders() {
    return Stream.of(Library.EHCACHE, Library.CAFFEINE);
  }

  @ParameterizedTest
  @MethodSource("knownProviders")
  void readingChangesNoJCacheStatistic(Map<String, String> provider) throws Exception {
    openAndFill(provider);
    List<Long> before = jcacheStatistics();
    readEverything();
    assertEquals(before, jcacheStatistics());
    assertFalse(json(library.cache("Author").getDetails()).get("readsCountAsUse").asBoolean());

    library.find(Author.class, 1L);
    assertEquals(before.get(0) + 1, jcacheStatistics().get(0), "The application's read counts");
  }

  @ParameterizedTest
  @MethodSource("everyProvider")
  void aMissAndAnInvalidationCountAsTheyDoWithoutTheConnector(Map<String, String> provider)
      throws Exception {
    openAndFill(provider);
    List<Long> before = jcacheStatistics();
    library.find(Author.class, 99L);
    library.cache("Author").invalidate("3", "");
    assertEquals(
        List.of(before.get(0), before.get(1) + 1, before.get(2), before.get(3) + 1, before.get(4)),
        jcacheStatistics());
  }

  static Stream<Map<String, String>> everyProvider() {
    return Stream.concat(knownProviders(), Stream.of(OTHER));
  }

  @Test
  void readingChangesNeitherEhcachesOwnStatisticsNorItsAccessTimes() throws Exception {
    openAndFill(Library.EHCACHE);
    List<Long> statistics = ehcacheStatistics();
    Map<Object, Long> accessTimes = ehcacheAccessTimes();
    long filledAt = System.currentTimeMillis();
    Library.await(() -> System.currentTimeMillis() > filledAt);

    readEverything();
    assertEquals(statistics, ehcacheStatistics());
    assertEquals(accessTimes, ehcacheAccessTimes());

    library.find(Author.class, 1L);
    assertNotEquals(statistics, ehcacheStatistics());
    assertNotEquals(accessTimes, ehcacheAccessTimes());
  }

  @Test
  void readingLeavesCaffeinesOrderOfEvictionAlone() throws Exception {
    openAndFill(Library.CAFFEINE);
    // Caffeine keeps no order until a cache is half full.
    library.cache("Author").configure("size=20", "");
    LongStream.of(7, 3, 12).forEach(id -> library.find(Author.class, id));
    List<Object> before = caffeineEvictionOrder();
    readEverything();
    assertEquals(before, caffeineEvictionOrder());

    LongStream.of(1, 2).forEach(id -> library.find(Author.class, id));
    assertNotEquals(before, caffeineEvictionOrder());
  }

  @Test
  void anotherProviderIsNeverReadByAPollAndSaysThatAChecksReadsCount() throws Exception {
    openAndFill(OTHER);
    CacheMXBean authors = library.cache("Author");
    List<Long> before = jcacheStatistics();
    poll();
    assertEquals(before, jcacheStatistics());
    assertEquals(List.of("size", "expiry", "entries"), authors.getUnknown());
    assertEquals(
        "[\"size\",\"expiry\",\"entries\"]",
        library.snapshot().at("/queryCaches/rows/0/8").toString());

    assertTrue(json(authors.getDetails()).get("readsCountAsUse").asBoolean());
    assertEquals(List.of("3 name"), library.stale("Author"));
  }

  private void openAndFill(Map<String, String> provider) throws SQLException {
    library.open(provider);
    library.regionOf(Author.class).getCacheManager().enableStatistics("authors", true);
    library.loadAll("Author");
    library
        .factory()
        .inSession(session -> assertEquals(1, session.find(Author.class, 1L).books.size()));
    library.sql("update author set name = 'X' where id = 3");
  }

  private void poll() {
    assertEquals("library", library.snapshot().get("unit").asString());
    assertFalse(library.unit().getBrief().isEmpty());
    assertEquals("Author", json(library.cache("Author").sizing()).get("root").asString());
  }

  private void readEverything() {
    CacheMXBean authors = library.cache("Author");
    poll();
    assertEquals(20, authors.getEntries());
    assertTrue(json(authors.sizing()).get("entryBytes").asLong() > 0);
    assertEquals(20, json(authors.entries("")).get("total").asInt());
    assertTrue(authors.inspect("5").cached());
    assertFalse(authors.inspect("99").cached());
    assertFalse(json(authors.values("5")).get("deleted").asBoolean());
    assertEquals(List.of("3 name"), library.stale("Author"));
    assertEquals(List.of(), library.stale("Author.books"));
  }

  /** Hits, misses, puts, removals and evictions. */
  private List<Long> jcacheStatistics() throws Exception {
    var server = ManagementFactory.getPlatformMBeanServer();
    var pattern = new ObjectName("javax.cache:type=CacheStatistics,Cache=authors,*");
    ObjectName name = server.queryNames(pattern, null).iterator().next();
    var bean = JMX.newMXBeanProxy(server, name, CacheStatisticsMXBean.class);
    return List.of(
        bean.getCacheHits(),
        bean.getCacheMisses(),
        bean.getCachePuts(),
        bean.getCacheRemovals(),
        bean.getCacheEvictions());
  }

  private List<Long> ehcacheStatistics() {
    Object bean = Internals.read(library.regionOf(Author.class), "statisticsBean");
    var cache = (CacheStatistics) Internals.read(bean, "cacheStatistics");
    var heap = cache.getTierStatistics().get("OnHeap");
    return List.of(
        cache.getCacheGets(),
        cache.getCachePuts(),
        cache.getCacheExpirations(),
        heap.getHits(),
        heap.getMisses(),
        heap.getPuts(),
        heap.getEvictions());
  }

  /** Ehcache evicts the entry with the oldest of these among a random few. */
  private Map<Object, Long> ehcacheAccessTimes() {
    Cache<Object, Object> region = library.regionOf(Author.class);
    Object map = Internals.read(EhcacheHeap.storeOf(region.unwrap(org.ehcache.Cache.class)), "map");
    var get = Internals.method(map.getClass(), "get", Object.class);
    Map<Object, Long> times = new HashMap<>();
    for (Object key :
        (Iterable<?>) Internals.call(map, Internals.method(map.getClass(), "keySet"))) {
      times.put(key, ((ValueHolder<?>) Internals.call(map, get, key)).lastAccessTime());
    }
    return times;
  }

  private List<Object> caffeineEvictionOrder() {
    com.github.benmanes.caffeine.cache.Cache<?, ?> cache =
        library.regionOf(Author.class).unwrap(com.github.benmanes.caffeine.cache.Cache.class);
    return new ArrayList<>(cache.policy().eviction().orElseThrow().coldest(20).keySet());
  }
}
