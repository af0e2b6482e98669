package dev.beandeck.connector.caches;

import static dev.beandeck.connector.caches.Shop.json;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.unit.CacheMXBean;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import tools.jackson.databind.JsonNode;

/**
 * What holds for the cache "prices" in every store. Where a store lacks a capability, it must say
 * why and refuse. The application's own calls are the proof of each change.
 */
abstract class StoreContract {

  static final Set<String> ANY_STORE = Set.of("counts", "sizing", "evict", "clear");
  static final Set<String> LISTED = Set.of("counts", "sizing", "evict", "clear", "list", "values");
  static final Set<String> TUNABLE =
      Set.of("counts", "sizing", "evict", "clear", "list", "values", "resize", "expiry");

  private final Set<String> capabilities;
  private final String description;
  private CacheManager manager;
  private Cache original;
  Shop shop;
  CacheMXBean cache;

  /** The description is the store's name, its size, its expiry and what is unknown. */
  StoreContract(Set<String> capabilities, String description) {
    this.capabilities = capabilities;
    this.description = description;
  }

  /** Where it can, its cache holds 100 entries for an hour. */
  abstract CacheManager newManager();

  @BeforeEach
  void attach() {
    manager = newManager();
    shop = new Shop(manager);
    original = manager.getCache("prices");
    assertEquals(List.of(), shop.scan());
    cache = shop.cache("prices");
  }

  @AfterEach
  void close() {
    shop.close();
  }

  @Test
  void describesItselfAndExplainsWhatItCannotDo() {
    JsonNode row = shop.row();
    List<String> unknown =
        cache.getUnknown().stream().filter(field -> !field.equals("entries")).toList();
    assertEquals(
        description,
        "%s %s %s %s"
            .formatted(row.get("store").asString(), row.get("size"), row.get("expiryMs"), unknown));
    assertEquals(capabilities, Set.copyOf(cache.getCapabilities()));
    JsonNode reasons = json(cache.getDetails()).get("unavailable");
    assertEquals(10, capabilities.size() + reasons.size());
    assertTrue(reasons.valueStream().allMatch(reason -> reason.asString().endsWith(".")));
    assertFalse(cache.refresh("1", "").applied());
  }

  @Test
  void countsWhatTheApplicationSaw() {
    assertEquals(3, shop.missesAmong(1, 2, 3, 1, 2, 1, 1));
    assertCounts(4, 3);
    // Also without an annotation.
    assertTrue(manager.getCache("prices").get(1L) != null);
    assertEquals(null, manager.getCache("prices").get(9L, String.class));
    assertCounts(5, 4);
  }

  @Test
  void countsSynchronizedLookupsOnceAndPassesTheirFailuresOn() {
    assertEquals(shop.prices.synchronously(7), shop.prices.synchronously(7));
    assertEquals(
        "No such product",
        assertThrows(IllegalStateException.class, () -> shop.prices.synchronously(-1))
            .getMessage());
    assertCounts(1, 2);
  }

  @Test
  void timesAMiss() {
    shop.prices.slowly(1);
    assertTrue(shop.row().get("missMs").asDouble() >= Shop.SLOW_NANOS / 1e6);
  }

  @Test
  void samplesKeysAndTellsAnEvictionFromALackOfRoom() {
    shop.missesAmong(1, 2, 3, 1);
    shop.prices.changed(2L);
    assertEquals(1, shop.missesAmong(2));
    shop.prices.neverStored(8);
    shop.prices.neverStored(8);
    JsonNode report = json(cache.sizing());
    // The sums decay, so they are compared with one another.
    double one = report.get("lookUps").asDouble() / 7;
    assertEquals(4, report.get("firstUses").asDouble() / one, 0.9);
    assertEquals(2, report.get("removed").asDouble() / one, 0.9);
    assertEquals(3, report.get("reuses").get(0).get(1).asInt());
  }

  @Test
  void evictsOneKeySeveralOrAll() {
    shop.missesAmong(1, 2, 3, 4, 5);
    assertTrue(cache.invalidate("2", "").applied());
    assertEquals(List.of(0, 1), List.of(shop.missesAmong(1, 3, 4, 5), shop.missesAmong(2)));
    assertTrue(cache.invalidateEach("1&3&77", "").applied());
    assertEquals(List.of(0, 2), List.of(shop.missesAmong(2, 4, 5), shop.missesAmong(1, 3)));
    assertTrue(cache.invalidateAll("").applied());
    assertEquals(5, shop.missesAmong(1, 2, 3, 4, 5));
  }

  @Test
  void evictsAKeyOfAnyText() {
    String key = "Zürich & 100% [*]";
    shop.prices.of(key);
    shop.prices.of("Zürich");
    assertTrue(cache.invalidateEach("Z%C3%BCrich+%26+100%25+%5B*%5D", "").applied());
    shop.prices.of("Zürich");
    assertEquals(2, shop.prices.calls());
    shop.prices.of(key);
    assertEquals(3, shop.prices.calls());
  }

  @Test
  void listsKeysAndShowsAValueWithoutCountingALookup() {
    shop.missesAmong(10, 9, 21);
    JsonNode page = json(cache.entries("text=1"));
    JsonNode value = json(cache.values("9"));
    assertCounts(0, 3);
    if (refused("list", page.path("refusal").asString(null))) {
      assertTrue(refused("values", value.get("refusal").asString()));
      return;
    }
    assertEquals(List.of("10", "21"), page.get("entries").findValuesAsString("id"));
    assertEquals(
        List.of("value.product", "value.cents", "value.supplier[password]"),
        value.findValuesAsString("column"));
    assertEquals("250", value.findValuesAsString("cached").get(1));
    assertEquals(3, cache.getEntries());
  }

  @Test
  void resizes() {
    long[] keys = LongStream.range(0, 300).toArray();
    Outcome outcome = cache.configure("size=500", "");
    if (refused("resize", outcome.reason())) {
      return;
    }
    assertEquals(List.of(300, 0), List.of(shop.missesAmong(keys), shop.missesAmong(keys)));
    assertTrue(cache.configure("size=10", "").applied());
    assertEquals(10, cache.getSize());
    assertTrue(shop.missesAmong(keys) >= 290);
  }

  @Test
  void changesTheExpiryAlsoOfWhatIsCachedAlready() {
    shop.missesAmong(1, 2);
    if (refused("expiry", cache.configure("expiryMs=1", "").reason())) {
      return;
    }
    assertEquals(1, cache.getExpiryMs());
    await().until(() -> !cache.inspect("1").cached() && !cache.inspect("2").cached());
    assertEquals(1, shop.missesAmong(1));

    assertTrue(cache.configure("expiryMs=none", "").applied());
    assertEquals(null, cache.getExpiryMs());
    assertEquals(List.of(1, 0), List.of(shop.missesAmong(3), shop.missesAmong(3)));
    assertTrue(cache.configure("expiryMs=60000", "").applied());
    shop.detach();
    assertEquals(60_000, shop.cache("prices").getExpiryMs());
  }

  @Test
  void theApplicationGetsACacheOfTheSameClassAndItsOwnBackAfterDetaching() throws JMException {
    Cache watched = manager.getCache("prices");
    assertInstanceOf(original.getClass(), watched);
    assertEquals("prices", watched.getName());
    assertSame(original.getNativeCache(), watched.getNativeCache());
    assertEquals(watched, manager.getCache("prices"));
    shop.missesAmong(1);

    shop.detach();
    assertEquals(original.getClass(), manager.getCache("prices").getClass());
    assertEquals(0, shop.missesAmong(1));
    assertEquals(Set.of(), Shop.SERVER.queryNames(new ObjectName("beandeck:*"), null));
  }

  void assertCounts(long hits, long misses) {
    assertEquals(List.of(hits, misses), List.of(cache.getHits(), cache.getMisses()));
  }

  /**
   * Checks that an operation was refused exactly if the capability is absent, and for that reason.
   */
  private boolean refused(String capability, String reason) {
    assertEquals(
        json(cache.getDetails()).get("unavailable").path(capability).asString(null), reason);
    return !capabilities.contains(capability);
  }
}
