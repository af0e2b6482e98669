package dev.beandeck.connector.oauth.ledger;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.PessimisticLockingFailureException;
import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;
import org.springframework.jdbc.core.JdbcOperations;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The database behind one of the server's JDBC stores. */
public final class Sql {
  record Statement(String sql, List<Object> arguments) {}

  private static final int DEADLOCK_ATTEMPTS = 3;

  private final JdbcOperations jdbc;
  private final UnaryOperator<Statement> translation;

  Sql(Object jdbcOperations) {
    this(jdbcOperations, UnaryOperator.identity());
  }

  private Sql(Object jdbcOperations, UnaryOperator<Statement> translation) {
    this.jdbc = (JdbcOperations) jdbcOperations;
    this.translation = translation;
  }

  Sql in(Dialect dialect) {
    return new Sql(jdbc, dialect::translate);
  }

  public <T> List<T> query(String sql, Reader<T> reader, Object... arguments) {
    Statement query = translation.apply(new Statement(sql, Arrays.asList(arguments)));
    return withSavepoint(
        () ->
            jdbc.query(query.sql(), (row, index) -> reader.read(row), query.arguments().toArray()));
  }

  /** For any database, as each has its own syntax for a limit. */
  public <T> List<T> queryFirst(int limit, String sql, Reader<T> reader, Object... arguments) {
    return jdbc.query(
        sql,
        (PreparedStatement statement) -> {
          statement.setMaxRows(limit);
          new ArgumentPreparedStatementSetter(arguments).setValues(statement);
        },
        (row, index) -> reader.read(row));
  }

  public long number(String sql, Object... arguments) {
    return query(sql, row -> row.getLong(1), arguments).get(0);
  }

  public int update(String sql, Object... arguments) {
    Statement update = translation.apply(new Statement(sql, Arrays.asList(arguments)));
    return withSavepoint(() -> jdbc.update(update.sql(), update.arguments().toArray()));
  }

  /** Returns false if a row with that key is there already. */
  public boolean insert(String sql, Object... arguments) {
    try {
      return update(sql, arguments) > 0;
    } catch (DuplicateKeyException present) {
      return false;
    }
  }

  /**
   * In batches and by key, so that no statement holds locks that a token request would wait for.
   */
  void deleteExpired(String table, String key, long time) {
    String expired = "SELECT %s FROM %s WHERE expires_at <= ? LIMIT 1000".formatted(key, table);
    for (List<String> keys = query(expired, row -> row.getString(1), time);
        !keys.isEmpty() && !Thread.currentThread().isInterrupted();
        keys = query(expired, row -> row.getString(1), time)) {
      update(
          "DELETE FROM %s WHERE %s = ANY(?)".formatted(table, key),
          (Object) keys.toArray(String[]::new));
    }
  }

  /**
   * Inserts the rows in a transaction of their own, and returns each row's update count. Returns
   * null if that fails, or if the connection is in a transaction that Spring does not know of.
   */
  int[] tryInsertAll(String sql, List<Object[]> rows) {
    try {
      return jdbc.execute(
          (Connection connection) ->
              connection.getAutoCommit()
                  ? inTransaction(
                      connection, transaction -> transaction.jdbc.batchUpdate(sql, rows))
                  : null);
    } catch (RuntimeException failure) {
      return null;
    }
  }

  /** Whether Spring has bound a transaction, a connection or an entity manager to this thread. */
  static boolean threadMayHoldConnection() {
    return TransactionSynchronizationManager.isSynchronizationActive()
        || !TransactionSynchronizationManager.getResourceMap().isEmpty();
  }

  /** Runs the work as one transaction, or as part of the application's if there is one. */
  <T> T atomically(Function<Sql, T> work) {
    for (int attempt = 1; ; attempt++) {
      try {
        return withSavepoint(
            () -> jdbc.execute((Connection connection) -> inTransaction(connection, work)));
      } catch (PessimisticLockingFailureException deadlock) {
        // InnoDB also locks the gaps between rows, so it can deadlock on rows that are not shared.
        if (attempt == DEADLOCK_ATTEMPTS || threadMayHoldConnection()) {
          throw deadlock;
        }
      }
    }
  }

  private <T> T inTransaction(Connection connection, Function<Sql, T> work) throws SQLException {
    var transaction =
        new Sql(new JdbcTemplate(new SingleConnectionDataSource(connection, true)), translation);
    if (!connection.getAutoCommit()) {
      return work.apply(transaction);
    }
    connection.setAutoCommit(false);
    try {
      T result = work.apply(transaction);
      connection.commit();
      return result;
    } catch (RuntimeException failure) {
      connection.rollback();
      throw failure;
    } finally {
      connection.setAutoCommit(true);
    }
  }

  /** The database's name and version. */
  String product() {
    return describe(
        database -> database.getDatabaseProductName() + " " + database.getDatabaseProductVersion());
  }

  /** The same on the nodes that reach the database by the same URL and user. */
  public String id() {
    return Hashes.of(describe(database -> database.getURL() + " " + database.getUserName()));
  }

  /**
   * Asks the catalog, because a query of a missing table would be an error in the database's log.
   */
  boolean hasTable(String name) {
    return jdbc.execute(
        (Connection connection) -> {
          DatabaseMetaData database = connection.getMetaData();
          String stored =
              database.storesUpperCaseIdentifiers() ? name.toUpperCase(Locale.ROOT) : name;
          try (ResultSet tables =
              database.getTables(connection.getCatalog(), connection.getSchema(), stored, null)) {
            return tables.next();
          }
        });
  }

  private String describe(Description description) {
    return jdbc.execute((Connection connection) -> description.of(connection.getMetaData()));
  }

  private interface Description {
    String of(DatabaseMetaData database) throws SQLException;
  }

  /** In PostgreSQL a failed statement would otherwise abort the application's transaction. */
  private <T> T withSavepoint(Supplier<T> statement) {
    if (!TransactionSynchronizationManager.isActualTransactionActive()) {
      return statement.get();
    }
    return jdbc.execute(
        (Connection connection) -> {
          if (connection.getAutoCommit()) {
            return statement.get();
          }
          Savepoint savepoint = connection.setSavepoint();
          try {
            T result = statement.get();
            connection.releaseSavepoint(savepoint);
            return result;
          } catch (DataAccessException failure) {
            connection.rollback(savepoint);
            throw failure;
          }
        });
  }

  /** Reads the current row. */
  public interface Reader<T> {
    T read(ResultSet row) throws SQLException;
  }
}
