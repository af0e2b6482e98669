package dev.beandeck.connector.oauth.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class SpellingsTest {
  private final TreeSet<String> column =
      new TreeSet<>(List.of("BUYER2", "Buyer", "bu", "buyer1", "buzz", "ZÜRICH", "Zürich", "zug"));
  private final List<String> queries = new ArrayList<>();

  @Test
  void findsEveryLetterCaseThatOccurs() {
    assertThat(spellingsOf("bUyEr")).containsExactlyInAnyOrder("BUYER", "Buyer", "buyer");
    assertThat(spellingsOf("buyer1")).containsExactly("buyer1");
    assertThat(spellingsOf("zür")).containsExactlyInAnyOrder("ZÜR", "Zür");
    assertThat(spellingsOf("buyers")).isEmpty();
  }

  @Test
  void needsFewQueriesForALongName() {
    column.add("someone.with.a.long.name@example.test");

    assertThat(spellingsOf("Someone.With.A.Long.Name")).containsExactly("someone.with.a.long.name");
    assertThat(queries).hasSize(2);
  }

  @Test
  void givesUpWhenEverySpellingOccurs() {
    assertThat(Spellings.of("abcdefghijklmnopqrstuvwxyz", Optional::of)).isEmpty();
  }

  private List<String> spellingsOf(String text) {
    return Spellings.of(
            text,
            from -> {
              queries.add(from);
              return Optional.ofNullable(column.ceiling(from));
            })
        .orElseThrow();
  }
}
