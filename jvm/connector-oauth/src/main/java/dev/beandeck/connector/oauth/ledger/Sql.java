package dev.beandeck.connector.oauth.ledger;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.JdbcOperations;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The database behind one of the server's JDBC stores. */
public final class Sql {
  private final JdbcOperations jdbc;

  Sql(Object jdbcOperations) {
    this.jdbc = (JdbcOperations) jdbcOperations;
  }

  public <T> List<T> query(String sql, Reader<T> reader, Object... arguments) {
    return withSavepoint(() -> jdbc.query(sql, (row, index) -> reader.read(row), arguments));
  }

  public long number(String sql, Object... arguments) {
    return query(sql, row -> row.getLong(1), arguments).get(0);
  }

  public int update(String sql, Object... arguments) {
    return withSavepoint(() -> jdbc.update(sql, arguments));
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
    return withSavepoint(
        () -> jdbc.execute((Connection connection) -> inTransaction(connection, work)));
  }

  private static <T> T inTransaction(Connection connection, Function<Sql, T> work)
      throws SQLException {
    var transaction = new Sql(new JdbcTemplate(new SingleConnectionDataSource(connection, true)));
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

  String product() {
    return jdbc.execute(
        (Connection connection) -> connection.getMetaData().getDatabaseProductName());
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
