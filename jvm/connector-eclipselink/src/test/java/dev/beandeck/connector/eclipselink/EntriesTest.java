package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertJson;
import static dev.beandeck.connector.eclipselink.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.unit.CacheMXBean;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

class EntriesTest {

  @RegisterExtension final Library library = new Library();
  private final CacheMXBean books = library.cache("Book");

  @BeforeEach
  void open() throws SQLException {
    library.open(Map.of());
    library.loadAll("Book");
  }

  @Test
  void pagesComeInTheOrderOfTheNumbers() {
    assertEquals(List.of("9", "10", "11"), library.ids("Book", "offset=8&limit=3"));
    assertEquals(List.of("2", "12", "20"), library.ids("Book", "text=2"));
    assertJson("{'total':20,'entries':[]}", json(books.entries("offset=20")));
    assertTrue(json(books.entries("limit=501")).get("refusal").asString().contains("1 to 500"));
  }

  @Test
  void anEntrySaysWhetherItWouldBeServed() {
    books.invalidate("2", "");

    JsonNode page = json(books.entries("limit=2"));

    assertEquals(List.of("true", "false"), page.findValuesAsString("valid"));
    assertEquals(List.of("1", "1"), page.findValuesAsString("version"));
  }

  @Test
  void theLastPageOfTwoHundredThousandEntriesIsListed() {
    library.cache("Author").configure("type=FULL", "");
    for (long id = 1; id <= 200_000; id++) {
      var author = new Author();
      author.id = id;
      library.session().getIdentityMapAccessor().putInIdentityMap(author);
    }

    assertEquals(List.of("199999", "200000"), library.ids("Author", "offset=199998"));
  }

  @Test
  void valuesCompareTheCacheWithTheDatabase() throws SQLException {
    library.sql("update book set title = null, cover = x'010203' where id = 1");

    Map<String, JsonNode> columns = new HashMap<>();
    json(books.values("1"))
        .get("columns")
        .forEach(each -> columns.put(each.get("column").asString(), each));

    assertJson(
        "{'column':'TITLE','cached':'Untitled','stored':null,'differs':true}",
        columns.get("TITLE"));
    assertJson(
        "{'column':'COVER','cached':'2 bytes','stored':'3 bytes','differs':true}",
        columns.get("COVER"));
    assertJson(
        "{'column':'BLURB','cached':'Gripping','stored':'Gripping','differs':false}",
        columns.get("BLURB"));
  }

  @Test
  void valuesTellADeletedRowFromOneThatIsNotCached() throws SQLException {
    library.sql("delete from blurb where id = 3; delete from book where id = 3");

    assertTrue(json(books.values("3")).get("deleted").asBoolean());
    assertJson("{'refusal':'The Book with the id 404 is not cached.'}", json(books.values("404")));
  }
}
