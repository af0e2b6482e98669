package dev.beandeck.connector;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class JsonObjectTest {

  @Test
  void textStaysText() {
    assertEquals(
        "{\"a\\\"\":\"\\\\\\u000a\\\"}\"}", new JsonObject().put("a\"", "\\\n\"}").toJson());
  }

  @Test
  void aTableNamesItsColumnsOnceAndKeepsNulls() {
    var table = new Table<String>().column("length", String::length).column("none", text -> null);
    assertEquals(
        "{\"columns\":[\"length\",\"none\"],\"rows\":[[1,null],[2,null]]}",
        table.of(List.of("a", "bb")).toJson());
  }
}
