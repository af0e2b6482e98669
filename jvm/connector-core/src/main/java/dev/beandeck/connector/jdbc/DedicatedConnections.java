package dev.beandeck.connector.jdbc;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.util.DriverDataSource;
import java.sql.SQLException;
import java.util.Optional;
import javax.sql.DataSource;

/** A listener never gives its connections back, so it opens them outside the pool where it can. */
final class DedicatedConnections {

  private DedicatedConnections() {}

  /** Empty when the pool does not tell how it connects. */
  static Optional<ConnectionSource> dedicated(DataSource pool) {
    return hikariIn(pool).flatMap(hikari -> Hikari.dedicated(hikari));
  }

  /** The HikariCP pool that this data source is or wraps. */
  static Optional<DataSource> hikariIn(DataSource pool) {
    try {
      Class<?> type = Class.forName("com.zaxxer.hikari.HikariDataSource");
      return pool.isWrapperFor(type)
          ? Optional.of((DataSource) pool.unwrap(type))
          : Optional.empty();
    } catch (ClassNotFoundException | SQLException notHikari) {
      return Optional.empty();
    }
  }

  /** A class of its own, so that HikariCP's classes are loaded only where they exist. */
  private static final class Hikari {
    static Optional<ConnectionSource> dedicated(DataSource pool) {
      var hikari = (HikariDataSource) pool;
      if (hikari.getJdbcUrl() == null || hikari.getUsername() == null) {
        // The credentials come from somewhere that only the pool knows.
        return Optional.empty();
      }
      return Optional.of(
          () ->
              new DriverDataSource(
                      hikari.getJdbcUrl(),
                      hikari.getDriverClassName(),
                      hikari.getDataSourceProperties(),
                      hikari.getUsername(),
                      hikari.getPassword())
                  .getConnection());
    }
  }
}
