package dev.beandeck.connector.oauth;

import dev.beandeck.connector.oauth.ledger.Hashes;
import dev.beandeck.connector.oauth.ledger.JdbcLedger;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.SpringStores;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;

/** A new database for each test, and a server on it that has no connector. */
abstract class OnSharedDatabase {
  final JdbcTemplate database = Databases.forLedger();
  final OAuth2AuthorizationService stockStore =
      new JdbcOAuth2AuthorizationService(database, Server.CLIENTS);
  final Server stock = new Server(stockStore);

  @TempDir Path rules;

  Ledger ledger() {
    return JdbcLedger.open(SpringStores.sqlOf(stockStore).orElseThrow());
  }

  static String signedHashOf(String jwt) {
    return Hashes.of(jwt.substring(0, jwt.lastIndexOf('.')));
  }

  static Optional<Server.Grant> attempt(
      Server server, String client, Server.Grant grant, Runnable inFlight) {
    try {
      return Optional.of(server.refresh(client, grant.refresh(), inFlight));
    } catch (OAuth2AuthenticationException refused) {
      return Optional.empty();
    }
  }
}
