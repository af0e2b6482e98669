package dev.beandeck.connector.oauth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.beandeck.connector.discovery.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;

/**
 * Makes a database with the server's own table. It is H2, unless BEANDECK_TEST_DATABASE has the
 * JDBC URL of a PostgreSQL, MySQL or MariaDB database, which is then emptied for each test.
 */
final class Databases {

  private static final String SCHEMA =
      "org/springframework/security/oauth2/server/authorization/oauth2-authorization-schema.sql";
  private static final String SERVER_URL = System.getenv("BEANDECK_TEST_DATABASE");
  private static final HikariDataSource SERVER = new HikariDataSource();

  static {
    SERVER.setJdbcUrl(SERVER_URL);
  }

  private Databases() {}

  static boolean hasServer() {
    return SERVER_URL != null;
  }

  static JdbcTemplate forLedger() {
    if (!hasServer()) {
      return embedded(EmbeddedDatabaseType.H2);
    }
    // The last test's node may still be building its index.
    awaitIndexBuild();
    var database = new JdbcTemplate(SERVER);
    database.execute(
        "DROP TABLE IF EXISTS oauth2_authorization, beandeck_ledger, beandeck_token, beandeck_cutoff, beandeck_sweep, beandeck_claim_rules, beandeck_exchange");
    // Only MySQL's driver takes the store's texts for blobs.
    database.execute(
        SERVER_URL.startsWith("jdbc:mysql") ? schema() : schema().replace("blob", "text"));
    return database;
  }

  /** On PostgreSQL, dropping or renaming the table during the build would deadlock with it. */
  static void awaitIndexBuild() {
    Wait.until(
        () ->
            assertThat(Threads.all())
                .noneMatch(thread -> thread.getName().endsWith("tokens-index")));
  }

  /** One that cannot hold the ledger. */
  static JdbcTemplate other() {
    return embedded(EmbeddedDatabaseType.HSQL);
  }

  private static JdbcTemplate embedded(EmbeddedDatabaseType type) {
    var database =
        new JdbcTemplate(
            new EmbeddedDatabaseBuilder().setType(type).generateUniqueName(true).build());
    // HSQLDB cannot compare blobs, so its users change the type as those of PostgreSQL do.
    database.execute(
        type == EmbeddedDatabaseType.HSQL ? schema().replace("blob", "varchar(8000)") : schema());
    return database;
  }

  private static String schema() {
    try {
      return new ClassPathResource(SCHEMA).getContentAsString(UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
