package dev.beandeck.connector.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Creates and drops two tables in the schema of the URL's user, who needs CHANGE NOTIFICATION. */
@EnabledIfEnvironmentVariable(named = "BEANDECK_ORACLE_URL", matches = ".+")
class RealDatabaseTest {
  private static final String URL = System.getenv("BEANDECK_ORACLE_URL");

  private Connection outside;
  private Application application;

  @BeforeEach
  void start() throws SQLException {
    outside = DriverManager.getConnection(URL);
    sql("CREATE TABLE beandeck_test_part (id NUMBER(19) PRIMARY KEY, name VARCHAR2(20))");
    sql("INSERT INTO beandeck_test_part SELECT level, 'old' FROM dual CONNECT BY level <= 500");
    sql("CREATE TABLE beandeck_test_beat AS SELECT 0 beat FROM dual");
    Map<String, String> properties =
        new HashMap<>(
            Map.of(
                "jakarta.persistence.jdbc.url",
                URL,
                "jakarta.persistence.jdbc.driver",
                "oracle.jdbc.OracleDriver",
                "beandeck.oracle.heartbeat-table",
                "beandeck_test_beat"));
    System.getProperties().stringPropertyNames().stream()
        .filter(name -> name.startsWith("beandeck.oracle.option."))
        .forEach(name -> properties.put(name, System.getProperty(name)));
    application = new Application(properties);
  }

  @AfterEach
  void stop() throws SQLException {
    if (application != null) {
      application.close();
    }
    sql("DROP TABLE beandeck_test_part PURGE");
    sql("DROP TABLE beandeck_test_beat PURGE");
    outside.close();
  }

  @Test
  void aHeartbeatReturnsAndARowAndABulkChangeReachTheCache() throws Exception {
    Application.eventually(() -> application.snapshot().matches(".*\"lagMs\":\\d.*"));
    assertThat(application.nameOf(1)).isEqualTo("old");

    sql("UPDATE beandeck_test_part SET name = 'one' WHERE id = 1");
    Application.eventually(() -> application.nameOf(1).equals("one"));
    assertThat(application.events()).anyMatch(event -> event.startsWith("UPDATE 1 "));

    sql("UPDATE beandeck_test_part SET name = 'all'");
    Application.eventually(() -> application.nameOf(1).equals("all"));
  }

  @Test
  void theNodesOwnTransactionIsSkipped() throws Exception {
    // An event can overtake its own transaction's merge, and is then not skipped.
    Application.eventually(
        () -> {
          application.rename(1, UUID.randomUUID().toString().substring(0, 8));
          return application.snapshot().matches(".*\"\\d+\",[1-9]\\d*]].*");
        });
  }

  @Test
  void changesArriveAfterRegisteringAgain() throws Exception {
    assertThat(application.call("reregister").get("affected")).isEqualTo(1L);
    application.awaitRepeatedInvalidations();
    assertThat(application.nameOf(2)).isEqualTo("old");

    sql("DELETE FROM beandeck_test_part WHERE id = 2");
    Application.eventually(() -> application.nameOf(2) == null);
  }

  private void sql(String sql) throws SQLException {
    try (Statement statement = outside.createStatement()) {
      statement.execute(sql);
    }
  }
}
