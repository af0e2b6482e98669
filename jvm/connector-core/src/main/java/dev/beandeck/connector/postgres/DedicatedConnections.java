package dev.beandeck.connector.postgres;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.util.DriverDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;

/** A listener keeps its connection for good, so where it can it opens one beside the pool. */
public final class DedicatedConnections {

  private DedicatedConnections() {}

  /** Falls back on the pool itself when it does not tell how it connects. */
  public static ConnectionSource beside(DataSource pool) {
    return hikariIsPresent() ? () -> Hikari.openBeside(pool) : pool::getConnection;
  }

  private static boolean hikariIsPresent() {
    try {
      Class.forName("com.zaxxer.hikari.HikariDataSource");
      return true;
    } catch (ClassNotFoundException absent) {
      return false;
    }
  }

  /** A class of its own, so that HikariCP's classes are loaded only where they exist. */
  private static final class Hikari {

    static Connection openBeside(DataSource pool) throws SQLException {
      if (!pool.isWrapperFor(HikariDataSource.class)) {
        return pool.getConnection();
      }
      HikariDataSource hikari = pool.unwrap(HikariDataSource.class);
      if (hikari.getJdbcUrl() == null || hikari.getUsername() == null) {
        // The credentials come from somewhere that only the pool knows.
        return pool.getConnection();
      }
      return new DriverDataSource(
              hikari.getJdbcUrl(),
              hikari.getDriverClassName(),
              hikari.getDataSourceProperties(),
              hikari.getUsername(),
              hikari.getPassword())
          .getConnection();
    }
  }
}
