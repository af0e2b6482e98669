package dev.beandeck.connector.oauth;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;

/**
 * Runs a test class with the ledger in the database, beside a database that cannot hold it, and
 * with no store declared.
 */
@ParameterizedClass
@MethodSource("storeKinds")
abstract class OnEachStore {
  @Parameter String storeKind;
  @TempDir Path rulesDirectory;

  private JdbcTemplate database;
  Node node;
  OAuth2AuthorizationService store;
  Server server;

  static List<String> storeKinds() {
    return Databases.hasServer() ? List.of("jdbc") : List.of("jdbc", "other-database", "memory");
  }

  @BeforeEach
  void start() {
    database =
        switch (storeKind) {
          case "jdbc" -> Databases.forLedger();
          case "other-database" -> Databases.other();
          default -> null;
        };
    restart();
  }

  void restart(Class<?>... configuration) {
    if (node != null) {
      node.close();
    }
    node = new Node(database, rulesDirectory, configuration);
    store = node.store();
    server = node.server;
  }

  @AfterEach
  void stop() {
    node.close();
  }
}
