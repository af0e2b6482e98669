package dev.beandeck.connector.hibernate;

import static dev.beandeck.connector.hibernate.Library.assertJson;
import static dev.beandeck.connector.hibernate.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.hibernate.Model.Author;
import dev.beandeck.connector.hibernate.Model.Invoice;
import dev.beandeck.connector.hibernate.model.Role;
import dev.beandeck.connector.hibernate.model.RoleIds;
import dev.beandeck.connector.unit.CacheMXBean;
import java.lang.management.ManagementFactory;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** What each kind of cache provider can do, and that the rest is refused by name. */
class ProvidersTest {
  @RegisterExtension final Library library = new Library();

  @Test
  void caffeineChangesTheLimitAndTheExpiryThatARegionWasBuiltWith() throws Exception {
    library.open(Library.CAFFEINE);
    CacheMXBean authors = library.cache("Author");
    library.loadAll("Author");
    assertEquals(Arrays.asList("CACHE", 100, null, 20), settingsOf(authors));

    assertEquals(Outcome.applied(0), authors.configure("type=CACHE&size=5&expiryMs=60000", ""));
    assertEquals(List.of("CACHE", 5, 60_000L, 5), settingsOf(authors));
    authors.configure("expiryMs=1", "");
    Library.await(() -> json(authors.entries("")).get("total").asInt() == 0);
    authors.configure("expiryMs=none", "");
    assertNull(authors.getExpiryMs());

    assertEquals(
        Outcome.refused("A cache in Caffeine has only a size and an expiry by age to change."),
        authors.configure("type=SOFT&size=7", ""));
    assertFalse(authors.configure("expiresAt=03:00", "").applied());
    assertEquals(5, authors.getSize());
    assertJson("['size','expiryMs']", json(authors.getDetails()).get("live"));

    assertEquals(Arrays.asList("FULL", 0, null, 0), settingsOf(library.cache("Book")));
    assertEquals(
        Outcome.refused(
            "Caffeine can change a size only in a cache that started with a maximumSize."),
        library.cache("Book").configure("size=7", ""));
    assertEquals(
        Outcome.applied(0, "Its region is also that of Author.prizes."),
        library.cache("Author.books").configure("size=7", ""));
  }

  @ParameterizedTest
  @CsvSource({
    "seats, Seat, , 600000, []",
    "parcels, Parcel, 60000, , []",
    "vehicles, Vehicle, , , [expiry]"
  })
  void caffeinesOtherKindsOfExpiryAreNotTakenForNone(
      String region, String entity, Long liveMs, Long idleMs, String unknown) throws SQLException {
    library.open(Library.CAFFEINE);
    CacheMXBean cache = library.cache(entity);
    assertEquals(region, json(cache.getDetails()).get("region").asString());
    assertEquals(
        Arrays.asList(liveMs, idleMs, unknown),
        Arrays.asList(cache.getExpiryMs(), cache.getIdleMs(), cache.getUnknown().toString()));
    assertFalse(cache.configure("expiryMs=none", "").applied());
  }

  @Test
  void aProviderOutsideJCacheIsRefreshedAndNotListed() throws SQLException {
    library.open(Map.of("hibernate.cache.region.factory_class", MapRegionFactory.class.getName()));
    CacheMXBean authors = library.cache("Author");
    library.find(Author.class, 3L);
    library.sql("update author set name = 'X' where id = 3");
    assertEquals("Anonymous", library.find(Author.class, 3L).name);

    assertEquals(Outcome.applied(1), authors.refresh("3", ""));
    assertEquals("X", library.find(Author.class, 3L).name);
    assertEquals(List.of(2L, 1L), List.of(authors.getHits(), authors.getMisses()));
    assertEquals(
        List.of("cache.refresh"),
        capabilitiesAmong("cache.refresh", "cache.check", "cache.entries"));
    assertEquals(List.of("size", "expiry", "entries"), authors.getUnknown());
    assertEquals("Map does not let its entries be listed.", authors.verify("").refusal());
  }

  @Test
  void withoutACacheEveryEntityIsListedAsUncached() throws SQLException {
    library.open(
        Map.of(
            "hibernate.cache.use_second_level_cache",
            "false",
            "hibernate.cache.use_query_cache",
            "false"));
    assertEquals(Arrays.asList("NONE", 0, null, 0), settingsOf(library.cache("Author")));
    assertEquals(6, library.snapshot().at("/caches/rows").size());
    assertFalse(library.factory().getStatistics().isStatisticsEnabled());
  }

  @Test
  @SuppressWarnings({"deprecation", "removal"}) // Hibernate 6.2 takes a tenant only as a String.
  void withTenantsAnIdIsRefusedAndTheWholeCacheIsInvalidated() throws SQLException {
    library.open(Library.CAFFEINE, Invoice.class);
    library.sql("insert into invoice (id, tenant, payer) values (1, 'north', 'Old')");
    Supplier<String> payer =
        () -> {
          try (Session session =
              library.factory().withOptions().tenantIdentifier("north").openSession()) {
            return session.find(Invoice.class, 1L).payer;
          }
        };
    assertEquals("Old", payer.get());
    library.sql("update invoice set payer = 'New'");

    assertTrue(library.cache("Invoice").invalidate("1", "").reason().contains("tenant"));
    assertEquals("Old", payer.get());
    assertEquals(Outcome.applied(1), library.cache("Invoice").invalidateAll(""));
    assertEquals("New", payer.get());
  }

  @Test
  void aTenantThatOnlyAResolverNamesIsInTheKeysToo() throws SQLException {
    Map<String, String> settings = new HashMap<>(Library.CAFFEINE);
    settings.put("hibernate.tenant_identifier_resolver", North.class.getName());
    library.open(settings);
    assertTrue(library.cache("Author").invalidate("1", "").reason().contains("tenant"));
  }

  @SuppressWarnings("rawtypes") // The interface has no type parameter before Hibernate 6.4.
  public static final class North implements CurrentTenantIdentifierResolver {
    @Override
    public String resolveCurrentTenantIdentifier() {
      return "north";
    }

    @Override
    public boolean validateExistingCurrentSessions() {
      return false;
    }
  }

  @Test
  void aChangedRowNamesItsEntryUnlessItsIdHoldsARelation() throws SQLException {
    library.open(Library.CAFFEINE, Model.Loan.class);
    Map<String, String> row =
        Map.of("hall", "A&B", "carrier", "DHL", "number", "12", "visit_id", "1");
    Map<String, Optional<String>> ids = new HashMap<>();
    for (Role role : Role.allOf(library.factory().unwrap(SessionFactoryImplementor.class))) {
      List<String> texts =
          role.keys().get(0).columns().stream()
              .map(column -> row.getOrDefault(column, "3"))
              .toList();
      ids.put(role.name(), new RoleIds(role).fromColumnTexts(texts));
    }
    assertEquals(
        List.of("hall=A%26B&number=12", "carrier=DHL&number=12", "3", "all"),
        Stream.of("Seat", "Parcel", "Author.prizes", "Loan")
            .map(name -> ids.get(name).orElse("all"))
            .toList());
  }

  @Test
  void theSamplerTellsWhyEachLookupMissed() throws SQLException {
    library.open(Library.CAFFEINE);
    LongStream.of(1, 2, 3, 1, 99).forEach(id -> library.find(Author.class, id));
    library.cache("Author").invalidate("2", "");
    library.find(Author.class, 2L);

    JsonNode report = json(library.cache("Author").sizing());
    assertEquals(
        List.of(6L, 1L, 3L, 1L, 1L),
        Stream.of("lookUps", "hits", "firstUses", "noRow", "invalidated")
            .map(field -> Math.round(report.get(field).asDouble()))
            .toList());
    assertEquals(3, report.at("/reuses/0/1").asInt());
    assertTrue(report.get("entryBytes").asLong() > 100);
  }

  @Test
  void aListenerThatCannotStartSaysWhyAndNoSecretIsShown() throws SQLException {
    Map<String, String> settings = new HashMap<>(Library.CAFFEINE);
    settings.put("beandeck.notifications", "postgresql");
    settings.put("beandeck.notifications.exclude", "Book, Seat,Parcel, Author");
    settings.put("hibernate.search.backend.password", "hunter2");
    library.open(settings, Model.Card.class, Model.GoldCard.class, Model.Title.class);

    JsonNode listener = library.snapshot().get("notifications");
    assertTrue(listener.get("error").asString().contains("not PostgreSQL"));
    assertEquals(
        List.of("Book", "Author_prizes", "Card", "perk", "Vehicle", "Truck"),
        listener.at("/tables/rows").valueStream().map(row -> row.get(0).asString()).toList());
    assertEquals(
        "***",
        json(library.unit().getDetails())
            .at("/properties/hibernate.search.backend.password")
            .asString());
  }

  @Test
  void theBeansGoWithTheFactory() throws SQLException {
    library.open(Library.CAFFEINE);
    BeandeckObserver.attachTo(library.factory());
    var units = BeanName.ofType("Unit").toPattern();
    assertEquals(1, ManagementFactory.getPlatformMBeanServer().queryNames(units, null).size());
    library.factory().close();
    assertEquals(Set.of(), ManagementFactory.getPlatformMBeanServer().queryNames(units, null));
  }

  private static List<Object> settingsOf(CacheMXBean cache) {
    return Arrays.asList(cache.getType(), cache.getSize(), cache.getExpiryMs(), cache.getEntries());
  }

  private List<String> capabilitiesAmong(String... asked) {
    return library
        .snapshot()
        .get("capabilities")
        .valueStream()
        .map(JsonNode::asString)
        .filter(List.of(asked)::contains)
        .toList();
  }
}
