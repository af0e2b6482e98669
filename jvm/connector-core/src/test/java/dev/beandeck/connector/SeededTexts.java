package dev.beandeck.connector;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** The same awkward texts at every run. */
public final class SeededTexts {

  private SeededTexts() {}

  /** Each is up to eight of the pieces, in any order. */
  public static List<String> madeOf(String... pieces) {
    var random = new Random(10);
    return Stream.generate(
            () ->
                random
                    .ints(random.nextInt(9), 0, pieces.length)
                    .mapToObj(index -> pieces[index])
                    .collect(joining()))
        .limit(3_000)
        .toList();
  }
}
