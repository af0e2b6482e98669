package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertJson;
import static dev.beandeck.connector.eclipselink.Library.assertRefused;
import static dev.beandeck.connector.eclipselink.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.library.Author;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class QueriesTest {

  @RegisterExtension final Library library = new Library();
  @RegisterExtension final Library depot = new Library("depot");

  @Test
  void resultsCachesAreListedCountedAndCleared() throws SQLException {
    library.open(Map.of());
    assertEquals(2, library.snapshot().at("/queryCaches/rows").size());
    for (String name : List.of("Anonymous", "Anonymous", "Anonymous", "Renamed")) {
      authorsNamed(name);
      library.with(entities -> entities.createNamedQuery("Author.first").getResultList());
    }
    assertJson(
        "{'query':'Author.named','entity':'Author','size':7,'expiryMs':60000,'entries':2,'hits':2,'misses':2,'idleMs':null,'unknown':[]}",
        library.row("queryCaches", "Author.named"));
    assertJson(
        "{'query':'Author.first','entity':'Author','size':100,'expiryMs':null,'entries':1,'hits':3,'misses':1,'idleMs':null,'unknown':[]}",
        library.row("queryCaches", "Author.first"));
    library.sql("update author set name = 'Renamed' where id = 1");
    assertEquals(0, authorsNamed("Renamed"));

    assertEquals(Outcome.applied(2), library.unit().clearQueryCache("Author.named", ""));

    assertEquals(1, authorsNamed("Renamed"));
    assertEquals(Outcome.applied(2), library.unit().clearQueryCache("", ""));
    assertEquals(0, library.row("queryCaches", "Author.first").get("entries").asInt());
    assertRefused("Author.all", library.unit().clearQueryCache("Author.all", ""));
  }

  @Test
  void aNativeQuerysResultsCacheIsCountedToo() throws SQLException {
    depot.logIn(Map.of());
    for (int run = 0; run < 3; run++) {
      depot.with(entities -> entities.createNamedQuery("Rate.count").getResultList());
    }

    assertJson(
        "{'query':'Rate.count','entity':null,'size':100,'expiryMs':null,'entries':1,'hits':2,'misses':1,'idleMs':null,'unknown':[]}",
        depot.row("queryCaches", "Rate.count"));
  }

  @ParameterizedTest
  @CsvSource({"false, 20", "true, 0"})
  void loadsOfARelationAreNamedAndBatchReadingSavesThem(boolean batched, int loads)
      throws SQLException {
    library.open(Map.of());
    library.with(
        entities -> {
          var books = entities.createQuery("select b from Book b");
          return (batched ? books.setHint("eclipselink.batch", "b.author") : books).getResultList();
        });

    library.session().getIdentityMapAccessor().initializeAllIdentityMaps();
    library.find(Author.class, 1L);

    int counted = 0;
    for (JsonNode query : json(library.unit().queries()).get("queries")) {
      counted +=
          query.get("relation").asString().equals("Book.author") ? query.get("count").asInt() : 0;
    }
    assertEquals(loads, counted);
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false"})
  void onlyWhatReachesTheDatabaseIsCountedAndNoValueIsShown(String binding) throws SQLException {
    library.open(Map.of("eclipselink.jdbc.bind-parameters", binding));
    library.unit().resetQueries("");
    for (String name : List.of("o'secret", "top secret", "top secret")) {
      authorsNamed(name);
    }

    JsonNode queries = json(library.unit().queries());
    assertEquals(1, queries.get("tracked").asInt());
    JsonNode query = queries.at("/queries/0");
    assertEquals(
        List.of(
            "SELECT ID, NAME, VERSION FROM AUTHOR WHERE (NAME = ?)", "Author.named", "Author", "2"),
        Stream.of("sql", "name", "entity", "count")
            .map(field -> query.get(field).asString())
            .toList());
    assertTrue(query.get("maxMs").asDouble() > 0);

    library.commit(entities -> entities.find(Author.class, 1L).name = "secret");
    library.commit(
        entities ->
            entities.createNativeQuery("update author set name = 'secret'").executeUpdate());
    assertEquals(
        List.of("1", "1", "1", "2"),
        json(library.unit().queries()).findValuesAsString("count").stream().sorted().toList());
    assertFalse(library.unit().queries().contains("secret"));
    assertEquals(Outcome.applied(4), library.unit().resetQueries(""));
  }

  private int authorsNamed(String name) {
    return library.with(
        entities ->
            entities
                .createNamedQuery("Author.named")
                .setParameter("name", name)
                .getResultList()
                .size());
  }
}
