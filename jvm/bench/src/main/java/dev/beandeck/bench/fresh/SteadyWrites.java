package dev.beandeck.bench.fresh;

import java.sql.SQLException;

/**
 * Gives this JVM a unit that listens by logical decoding, and writes its table from outside for
 * ever.
 */
public final class SteadyWrites {

  private static final int ROWS = 1_000;

  private SteadyWrites() {}

  public static void start(int perSecond) throws SQLException {
    Writer.createTable(ROWS);
    new Node("written").use("logical");
    var writer = new Writer();
    new Thread(() -> write(writer, perSecond), "steady-writes").start();
  }

  private static void write(Writer writer, int perSecond) {
    long start = System.nanoTime();
    try (writer) {
      for (long commit = 0; ; commit++) {
        Writer.awaitTurn(start, commit, perSecond);
        writer.update(commit % ROWS + 1);
      }
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
