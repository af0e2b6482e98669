package dev.beandeck.connector.postgres.wal;

import static java.util.stream.Collectors.toSet;

import java.util.Set;
import java.util.stream.Stream;

/**
 * Which transactions have ended, by the low 32 bits of their ids, which is how the log names them.
 */
record Snapshot(int firstNotEnded, Set<Integer> running) {

  /** From PostgreSQL's {@code xmin:xmax:xip,xip}. */
  static Snapshot parse(String text) {
    String[] parts = text.split(":", -1);
    return new Snapshot(
        (int) Long.parseLong(parts[1]),
        Stream.of(parts[2].split(",", -1))
            .filter(id -> !id.isEmpty())
            .map(id -> (int) Long.parseLong(id))
            .collect(toSet()));
  }

  /** The subtraction overflows where the ids wrap around, and so keeps their order. */
  boolean sees(long transaction) {
    return (int) transaction - firstNotEnded < 0 && !running.contains((int) transaction);
  }
}
