package dev.beandeck.connector.oauth;

import static dev.beandeck.connector.oauth.TokensBean.revoke;
import static dev.beandeck.connector.oauth.TokensBean.search;
import static dev.beandeck.connector.oauth.TokensBean.statusOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.context.AuthorizationServerContextHolder;

/**
 * Where the ledger is in memory, the server's own store is what lists tokens and makes a revocation
 * last.
 */
class OtherStoresTest {

  private final JdbcTemplate database = Databases.other();
  private final OAuth2AuthorizationService stockStore =
      new JdbcOAuth2AuthorizationService(database, Server.CLIENTS);
  private final Server stock = new Server(stockStore);
  @TempDir Path rules;

  @Test
  void tokensAreListedAfterARestartAndStayRevokedAfterTheNext() {
    Server.Grant grant;
    String exchanged;
    try (var node = new Node(database, rules)) {
      grant = node.server.codeFlow(Server.JWT, "buyer");
      exchanged = node.server.exchangeToken(Server.OPAQUE, grant.access());
    }
    try (var unused = new Node(database, rules)) {
      TokensBean.awaitSnapshot("\"running\":false");
      assertThat(search("status=active")).hasSize(3);

      assertThat(revoke("client=" + Server.JWT).getAll(new String[] {"affected", "reason"}))
          .containsExactly(3L, null);
    }

    assertThat(Stream.of(grant.access(), grant.refresh(), exchanged).map(stock::isActive))
        .containsOnly(false);
    try (var unused = new Node(database, rules)) {
      TokensBean.awaitSnapshot("\"running\":false");
      assertThat(statusOf(grant.access())).isEqualTo("revoked");
    }
  }

  @Test
  void whatAnotherNodeDoesIsListedAndRevoked() {
    try (var unused = new Node(database, rules)) {
      TokensBean.awaitSnapshot("\"running\":false");
      Server.Grant first = stock.codeFlow(Server.OPAQUE, "buyer");
      String own = stock.clientCredentials(Server.JWT);
      Wait.until(() -> assertThat(search("status=active")).hasSize(3));

      Server.Grant second = stock.refresh(Server.OPAQUE, first.refresh(), () -> {});
      stock.revokeAsClient(Server.JWT, own);
      assertThat(Stream.of(first.access(), second.access(), own).map(TokensBean::statusOf))
          .containsExactly("replaced", "active", "revoked");

      Server.Grant unseen = stock.codeFlow(Server.OPAQUE, "buyer");
      assertThat(revoke("user=buyer").get("affected")).isEqualTo(4L);
      assertThat(Stream.of(second.refresh(), unseen.refresh()).map(stock::isActive))
          .containsOnly(false);
    }
  }

  @Test
  void aRevocationReachesTheTokensForWhichTheLedgerHasNoRoom() {
    List<String> tokens =
        Stream.generate(() -> stock.clientCredentials(Server.OPAQUE)).limit(620).toList();

    contextWith(stockStore)
        .withPropertyValues("beandeck.tokens.memory-capacity=50")
        .run(
            context -> {
              TokensBean.awaitSnapshot("\"running\":false");
              assertThat(TokensBean.snapshot()).contains("\"overflowed\":true");
              revoke("client=" + Server.OPAQUE);
            });

    assertThat(tokens.stream().filter(stock::isActive)).isEmpty();
  }

  @Test
  void aStoreThatCannotBeSearchedGetsWhatTheNodeHasSeenAndTheOutcomeSaysSo() {
    Server.Grant unseen = stock.codeFlow(Server.OPAQUE, "buyer");

    contextWith(new ForOneIssuer(stockStore))
        .run(
            context -> {
              var server = new Server(context.getBean(OAuth2AuthorizationService.class));
              Server.Grant seen = server.codeFlow(Server.OPAQUE, "buyer");
              AuthorizationServerContextHolder.resetContext();

              assertThat(TokensBean.snapshot()).contains("\"listsStore\":false");
              assertThat((String) revoke("user=buyer").get("reason"))
                  .startsWith("The server's store cannot be searched");
              assertThat(Stream.of(seen.refresh(), unseen.refresh()).map(stock::isActive))
                  .containsExactly(false, true);
              assertThat(server.isActive(unseen.refresh())).isFalse();
            });
  }

  private ApplicationContextRunner contextWith(OAuth2AuthorizationService store) {
    return new ApplicationContextRunner()
        .withConfiguration(AutoConfigurations.of(BeandeckOAuthAutoConfiguration.class))
        .withBean(RegisteredClientRepository.class, () -> Server.CLIENTS)
        .withBean(OAuth2AuthorizationService.class, () -> store);
  }

  /**
   * Finds an authorization by its id only within a request to its issuer, as a server with several
   * does.
   */
  private record ForOneIssuer(OAuth2AuthorizationService store)
      implements OAuth2AuthorizationService {
    @Override
    public void save(OAuth2Authorization authorization) {
      store.save(authorization);
    }

    @Override
    public void remove(OAuth2Authorization authorization) {
      store.remove(authorization);
    }

    @Override
    public OAuth2Authorization findById(String id) {
      var request = AuthorizationServerContextHolder.getContext();
      return request != null && request.getIssuer().equals("http://127.0.0.1")
          ? store.findById(id)
          : null;
    }

    @Override
    public OAuth2Authorization findByToken(String token, OAuth2TokenType type) {
      return store.findByToken(token, type);
    }
  }
}
