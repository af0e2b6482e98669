package dev.beandeck.connector.oauth;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;

/** Runs a test class against the JDBC store, and against an application that declares no store. */
@ParameterizedClass
@ValueSource(strings = {"jdbc", "memory"})
abstract class OnBothStores {
  @Parameter String storeKind;
  @TempDir Path rulesDirectory;

  private JdbcTemplate database;
  Node node;
  OAuth2AuthorizationService store;
  Server server;

  @BeforeEach
  void start() {
    database = storeKind.equals("jdbc") ? new JdbcTemplate(Server.newDatabase()) : null;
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
