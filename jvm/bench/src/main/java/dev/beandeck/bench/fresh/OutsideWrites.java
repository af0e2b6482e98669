package dev.beandeck.bench.fresh;

import dev.beandeck.connector.JsonObject;
import jakarta.persistence.Cache;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Writes past a cache, and times what follows. The writer, the bare listener and the cache share
 * this JVM so that they share a clock. Arguments: the report's file, and the number of rounds.
 */
public final class OutsideWrites {
  private static final int ROWS = 10_000;
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final Map<String, List<Long>> nanos = new HashMap<>();
  private final Connection writer;
  private long notices;

  private interface Step {
    void run() throws SQLException;
  }

  private OutsideWrites(Connection writer) {
    this.writer = writer;
  }

  public static void main(String[] args) throws IOException, SQLException {
    String url = System.getenv("DATABASE_URL");
    var writes = new OutsideWrites(DriverManager.getConnection(url));
    for (String table : List.of("watched", "plain")) {
      writes.execute("create table %s (id bigint primary key, amount bigint)".formatted(table));
      writes.execute("insert into %s select generate_series(1, ?), 0".formatted(table), ROWS);
    }
    var bare = new BareListener(DriverManager.getConnection(url));
    try (EntityManagerFactory unit =
        Persistence.createEntityManagerFactory(
            "fresh", Map.of("jakarta.persistence.jdbc.url", url))) {
      writes.awaitTriggers(unit);
      int rounds = Integer.parseInt(args[1]);
      for (long id = 1; id <= rounds; id++) {
        writes.timeNotifications(unit, bare, id);
      }
      writes.timeStatements(1, rounds);
      writes.timeStatements(100, rounds / 10);
      writes.timeStatements(ROWS, rounds / 100);
    }
    Files.writeString(Path.of(args[0]), JsonObject.of(writes.nanos).toJson());
  }

  /** The listener sets its triggers up in the background, and invalidates all once it has. */
  private void awaitTriggers(EntityManagerFactory unit) throws SQLException {
    for (int write = 0; write < 20; write++) {
      load(unit, ROWS);
      update("watched", ROWS, 1);
      await(() -> !unit.getCache().contains(Watched.class, (long) ROWS));
      LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
    }
  }

  /** A new row each time, since the connector invalidates an entry again a moment later. */
  private void timeNotifications(EntityManagerFactory unit, BareListener bare, long id)
      throws SQLException {
    Cache cache = unit.getCache();
    time("notify", () -> notifyAfter("", bare));
    time(
        "commitAndNotify",
        () ->
            notifyAfter(
                "with changed as (update plain set amount = amount + 1 where id = 1) ", bare));
    load(unit, id);
    if (!cache.contains(Watched.class, id)) {
      throw new IllegalStateException("Row " + id + " was not cached before it was written.");
    }
    time(
        "invalidation",
        () -> {
          update("watched", id, 1);
          await(() -> !cache.contains(Watched.class, id));
        });
  }

  private void notifyAfter(String write, BareListener bare) throws SQLException {
    long number = ++notices;
    execute(write + "select pg_notify('bare', ?::text)", number);
    await(() -> bare.hasHeard(number));
  }

  private void timeStatements(int rows, int rounds) throws SQLException {
    for (int round = 0; round < rounds; round++) {
      long first = 1 + (long) round * rows % ROWS;
      for (String table :
          round % 2 == 0 ? List.of("plain", "watched") : List.of("watched", "plain")) {
        time(table + rows, () -> update(table, first, rows));
      }
    }
  }

  private void update(String table, long first, int rows) throws SQLException {
    execute(
        "update %s set amount = amount + 1 where id between ? and ?".formatted(table),
        first,
        first + rows - 1);
  }

  private void execute(String sql, long... arguments) throws SQLException {
    try (PreparedStatement statement = writer.prepareStatement(sql)) {
      for (int i = 0; i < arguments.length; i++) {
        statement.setLong(i + 1, arguments[i]);
      }
      statement.execute();
    }
  }

  private void time(String name, Step step) throws SQLException {
    long start = System.nanoTime();
    step.run();
    nanos.computeIfAbsent(name, unused -> new ArrayList<>()).add(System.nanoTime() - start);
  }

  private static void load(EntityManagerFactory unit, long id) {
    try (EntityManager manager = unit.createEntityManager()) {
      manager.find(Watched.class, id);
    }
  }

  /** Parks rather than spins, which would take a core from those that it waits for. */
  private static void await(BooleanSupplier done) {
    long start = System.nanoTime();
    while (!done.getAsBoolean()) {
      if (System.nanoTime() - start > TIMEOUT.toNanos()) {
        throw new IllegalStateException("A notice never arrived.");
      }
      LockSupport.parkNanos(20_000);
    }
  }
}
