package dev.beandeck.connector.postgres;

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
    try {
      Class.forName("com.zaxxer.hikari.HikariDataSource");
      return Hikari.dedicated(pool);
    } catch (ClassNotFoundException | SQLException notHikari) {
      return Optional.empty();
    }
  }

  /** A class of its own, so that HikariCP's classes are loaded only where they exist. */
  private static final class Hikari {

    static Optional<ConnectionSource> dedicated(DataSource pool) throws SQLException {
      if (!pool.isWrapperFor(HikariDataSource.class)) {
        return Optional.empty();
      }
      HikariDataSource hikari = pool.unwrap(HikariDataSource.class);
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
