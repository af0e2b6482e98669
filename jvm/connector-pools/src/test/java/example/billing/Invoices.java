package example.billing;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;

/** An application's own code, in a package that the connector does not take for a library's. */
public final class Invoices {

  private final DataSource pool;

  public Invoices(DataSource pool) {
    this.pool = pool;
  }

  public Connection take() throws SQLException {
    return pool.getConnection();
  }

  public Connection beginExport() throws SQLException {
    Connection connection = pool.getConnection();
    connection.setAutoCommit(false);
    select(connection, "select x from system_range(1, 3) where 'card 4111' <> ?", "bound secret");
    return connection;
  }

  /** Borrows for each statement, as a JdbcTemplate does outside a transaction. */
  public List<Long> query(String sql, Object... values) throws SQLException {
    try (Connection connection = pool.getConnection()) {
      return select(connection, sql, values);
    }
  }

  public void listWithCustomers(int invoices) throws SQLException {
    try (Connection connection = pool.getConnection()) {
      for (long id : select(connection, "select x as invoice from system_range(1, ?)", invoices)) {
        select(connection, "select x as customer from system_range(1, 99) where x = ?", id);
      }
    }
  }

  public void chargeAll(int invoices) throws SQLException {
    try (Connection connection = pool.getConnection();
        PreparedStatement charge = connection.prepareStatement("set @charged = ?")) {
      for (long id : select(connection, "select x as due from system_range(1, ?)", invoices)) {
        select(connection, "select x as account from system_range(1, 99) where x = ?", id);
        charge.setLong(1, id);
        charge.execute();
      }
    }
  }

  public void readInPages(int pages) throws SQLException {
    try (Connection connection = pool.getConnection()) {
      select(connection, "select count(*) from system_range(1, 999)");
      for (int page = 0; page < pages; page++) {
        select(connection, "select x from system_range(1, 999) limit 10 offset ?", 10 * page);
      }
    }
  }

  private static List<Long> select(Connection connection, String sql, Object... values)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int index = 0; index < values.length; index++) {
        statement.setObject(index + 1, values[index]);
      }
      List<Long> ids = new ArrayList<>();
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          ids.add(rows.getLong(1));
        }
      }
      return ids;
    }
  }
}
