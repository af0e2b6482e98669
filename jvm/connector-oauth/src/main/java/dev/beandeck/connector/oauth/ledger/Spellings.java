package dev.beandeck.connector.oauth.ledger;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Finds the letter cases in which a prefix occurs in a column, by stepping through the column's
 * index. An index of lower-case values would slow every token request, and under the byte order
 * that a search by prefix needs, PostgreSQL changes the case of ASCII letters only.
 */
final class Spellings {
  private static final int MAX_SPELLINGS = 100;
  private static final int MAX_ASCII = 127;

  /** A prefix, and the first value that starts with it. */
  private record Match(String prefix, String first) {}

  private Spellings() {}

  /**
   * Empty if there are too many to list.
   *
   * @param ceiling gives the first value, in byte order, that is not less than its argument
   */
  static Optional<List<String>> of(String text, Function<String, Optional<String>> ceiling) {
    List<Match> matches = List.of(new Match("", ""));
    for (int character : text.codePoints().toArray()) {
      List<Match> longer = new ArrayList<>();
      for (Match match : matches) {
        for (int variant : casesOf(character)) {
          extend(match, variant, ceiling).ifPresent(longer::add);
        }
      }
      if (longer.size() > MAX_SPELLINGS) {
        return Optional.empty();
      }
      matches = longer;
    }
    return Optional.of(matches.stream().map(Match::prefix).toList());
  }

  /** Most steps need no query, because the first value already shows what can follow. */
  private static Optional<Match> extend(
      Match match, int character, Function<String, Optional<String>> ceiling) {
    String prefix = match.prefix() + Character.toString(character);
    if (match.first().startsWith(prefix)) {
      return Optional.of(new Match(prefix, match.first()));
    }
    // Only ASCII has the same order in Java as in every encoding of a database.
    if (character <= MAX_ASCII && prefix.compareTo(match.first()) < 0) {
      return Optional.empty();
    }
    return ceiling
        .apply(prefix)
        .filter(first -> first.startsWith(prefix))
        .map(first -> new Match(prefix, first));
  }

  private static int[] casesOf(int character) {
    int upper = Character.toUpperCase(character);
    return IntStream.of(
            character, upper, Character.toLowerCase(character), Character.toLowerCase(upper))
        .distinct()
        .toArray();
  }
}
