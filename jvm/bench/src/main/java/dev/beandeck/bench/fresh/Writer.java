package dev.beandeck.bench.fresh;

import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.jdbc.Jdbc;
import java.net.URL;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/**
 * A client that writes past the caches, on the database in DATABASE_URL. Each update is a commit.
 */
public final class Writer implements AutoCloseable {

  static final String URL = System.getenv("DATABASE_URL");

  private final Connection connection = DriverManager.getConnection(URL);
  private final PreparedStatement update =
      connection.prepareStatement("update watched set amount = amount + 1 where id = ?");

  public Writer() throws SQLException {}

  /** Its ids begin at 1. */
  public static void createTable(int rows) throws SQLException {
    try (Connection connection = DriverManager.getConnection(URL)) {
      Jdbc.execute(connection, "drop table if exists watched");
      Jdbc.execute(connection, "create table watched (id bigint primary key, amount bigint)");
      Jdbc.execute(
          connection,
          IntStream.rangeClosed(1, rows)
              .mapToObj(id -> "(" + id + ", 0)")
              .collect(joining(",", "insert into watched values ", "")));
    }
  }

  public void update(long id) throws SQLException {
    update.setLong(1, id);
    update.execute();
  }

  /** Waits until it is time for this commit of a series with a steady rate. */
  public static void awaitTurn(long startNanos, long commit, int perSecond) {
    long due = startNanos + commit * 1_000_000_000L / perSecond;
    while (System.nanoTime() < due) {
      LockSupport.parkNanos(due - System.nanoTime());
    }
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
