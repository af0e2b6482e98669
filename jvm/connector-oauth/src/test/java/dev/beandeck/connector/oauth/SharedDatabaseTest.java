package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.dao.PermissionDeniedDataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementSetter;

/** A revocation holds on a JDBC store, whatever another node or the store does. */
class SharedDatabaseTest extends OnSharedDatabase {
  /** The bean is that of the node that started first, so every revocation crosses to the other. */
  @Test
  void noTokenSurvivesARaceOfRefreshAgainstRevoke() throws Exception {
    ExecutorService refresher = Executors.newSingleThreadExecutor();

    try (var revoking = new Node(database, rules);
        var refreshing = new Node(database, rules)) {
      for (int race = 0; race < 300; race++) {
        String client = race % 9 == 0 ? Server.JWT : Server.OPAQUE;
        String user = "user" + race;
        Server.Grant grant = revoking.server.codeFlow(client, user);
        var inFlight = new CountDownLatch(1);
        var revoked = new CompletableFuture<Void>();
        // Each order is forced in a tenth of the rounds. In the others the two really race.
        boolean revokeFirst = race % 20 < 2;
        boolean refreshFirst = race % 20 >= 18;
        Future<Optional<Server.Grant>> refreshed =
            refresher.submit(
                () ->
                    attempt(
                        refreshing.server,
                        client,
                        grant,
                        () -> {
                          inFlight.countDown();
                          if (revokeFirst) {
                            revoked.join();
                          }
                        }));
        inFlight.await();
        if (refreshFirst) {
          assertThat(refreshed.get()).isPresent();
        }
        TokensBean.revoke(
            race % 2 == 0
                ? "user=" + user
                : "family=" + TokensBean.search("subject=" + user).get(0).get("family"));

        revoked.complete(null);
        if (revokeFirst) {
          assertThat(refreshed.get()).isEmpty();
        }
        Server.Grant last = refreshed.get().orElse(grant);

        assertThat(
                Stream.of(grant.access(), grant.refresh(), last.access(), last.refresh())
                    .filter(refreshing.server::isActive))
            .as(user)
            .isEmpty();
        assertThat(TokensBean.call("count", "user=" + user).get("active")).as(user).isEqualTo(0L);
        // The store has no index, so each race would be slower than the last.
        database.update("DELETE FROM oauth2_authorization");
      }
    } finally {
      refresher.shutdownNow();
    }
  }

  /** The callers reach the ledger together, and each then asks the other node for its token. */
  @Test
  void everyTokenIsVisibleToAnotherNodeAsSoonAsItIsHandedOut() throws Exception {
    int callers = 8;
    var allSaved = new Phaser(callers);
    var overlapping =
        new JdbcTemplate(database.getDataSource()) {
          @Override
          public int update(String sql, PreparedStatementSetter values) {
            int rows = super.update(sql, values);
            if (sql.startsWith("INSERT INTO oauth2_authorization")) {
              allSaved.arriveAndAwaitAdvance();
            }
            return rows;
          }
        };
    ExecutorService threads = Executors.newFixedThreadPool(callers);
    try (var listing = new Node(database, rules)) {
      TokensBean.awaitSnapshot("\"running\":false");
      try (var issuing = new Node(overlapping, rules)) {
        Callable<Object> issue =
            () -> TokensBean.statusOf(issuing.server.clientCredentials(Server.OPAQUE));
        for (Future<Object> status : threads.invokeAll(Collections.nCopies(callers * 10, issue))) {
          assertThat(status.get()).isEqualTo("active");
        }
        assertThat(TokensBean.revoke("client=" + Server.OPAQUE).get("affected"))
            .isEqualTo(callers * 10L);
      }
    } finally {
      threads.shutdownNow();
    }
  }

  @Test
  void aTokenThatTheStoreCannotReadBackIsReportedByItsClassAndStillRevoked() {
    try (var node = new Node(database, rules)) {
      String token = withClaim(node, 535L).clientCredentials(Server.JWT);

      TokensBean.awaitSnapshot("[\"java.lang.Long\",1,");
      String second = withClaim(node, Map.of("unit", "sales")).clientCredentials(Server.JWT);
      assertThatThrownBy(() -> node.server.isActive(second)).isInstanceOf(RuntimeException.class);
      assertThat(TokensBean.snapshot()).contains("java.util.ImmutableCollections$Map1");

      var outcome = TokensBean.revoke("id=" + TokensBean.idOf(token));
      assertThat((String) outcome.get("reason")).contains("store could not be updated for 1");
      assertThat(outcome.get("incomplete")).isEqualTo(true);
      assertThat(TokensBean.statusOf(token)).isEqualTo("revoked");
    }
  }

  @Test
  void tablesThatCannotBeUpgradedGoOnWorking() {
    ledger();
    database.execute("DROP TABLE beandeck_exchange");
    database.update("UPDATE beandeck_ledger SET schema_version = 1");
    var withoutDdl =
        new JdbcTemplate(database.getDataSource()) {
          @Override
          public int update(String sql, Object... arguments) {
            if (sql.startsWith("CREATE")) {
              throw new PermissionDeniedDataAccessException("No CREATE", null);
            }
            return super.update(sql, arguments);
          }
        };

    try (var node = new Node(withoutDdl, rules)) {
      String root = node.server.codeFlow(Server.JWT, "buyer").access();
      String child = node.server.exchangeToken(Server.OPAQUE, root);
      TokensBean.revoke("id=" + TokensBean.idOf(root));

      assertThat(TokensBean.snapshot()).contains("\"store\":\"jdbc\"", "No CREATE");
      assertThat(stock.isActive(child)).isFalse();
    }
  }

  private static Server withClaim(Node node, Object value) {
    return new Server(node.store(), jwt -> jwt.getClaims().claim("own", value), opaque -> {});
  }
}
