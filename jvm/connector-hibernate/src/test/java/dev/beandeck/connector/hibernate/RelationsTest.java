package dev.beandeck.connector.hibernate;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RelationsTest {
  @RegisterExtension final Library library = new Library();

  @Test
  void eachRelationHasTheColumnThatItIsLoadedBy() throws Exception {
    library.open(Library.CAFFEINE);
    List<String> relations =
        Library.json(library.unit().relations())
            .get("relations")
            .valueStream()
            .map(
                relation ->
                    relation
                        .valueStream()
                        .map(value -> value.isNull() ? "-" : value.asString())
                        .collect(Collectors.joining(" ")))
            .sorted()
            .toList();
    assertEquals(
        List.of(
            "Author.books - Author Book author_id",
            "Author.prizes - Author Author_prizes Author_id",
            "Book.author Author Book Author id"),
        relations);
  }
}
