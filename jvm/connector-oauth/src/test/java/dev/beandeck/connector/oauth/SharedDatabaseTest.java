package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.beandeck.connector.oauth.ledger.Cutoffs;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Hashes;
import dev.beandeck.connector.oauth.ledger.JdbcLedger;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.StockStores;
import dev.beandeck.connector.oauth.ledger.Sweep;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.dao.QueryTimeoutException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;

/** What holds between the nodes and the restarts of a server with a JDBC store. */
class SharedDatabaseTest {
  private final JdbcTemplate database = new JdbcTemplate(Server.newDatabase());
  private final OAuth2AuthorizationService stockStore =
      new JdbcOAuth2AuthorizationService(database, Server.CLIENTS);
  private final Server stock = new Server(stockStore);

  @TempDir Path rules;

  /** The bean is that of the node that started first, so every revocation crosses to the other. */
  @Test
  void noTokenSurvivesAThousandRacesOfRefreshAgainstRevoke() throws Exception {
    var random = new Random(1);
    ExecutorService refresher = Executors.newSingleThreadExecutor();
    int won = 0;
    try (var revoking = new Node(database, rules);
        var refreshing = new Node(database, rules)) {
      for (int race = 0; race < 1_000; race++) {
        String client = race % 10 == 0 ? Server.JWT : Server.OPAQUE;
        String user = "user" + race;
        Server.Grant grant = revoking.server.codeFlow(client, user);
        var inFlight = new CountDownLatch(1);
        long lead = random.nextInt(2_000_000) - 1_000_000L;
        Future<Optional<Server.Grant>> refreshed =
            refresher.submit(
                () ->
                    attempt(
                        refreshing.server,
                        client,
                        grant,
                        () -> {
                          inFlight.countDown();
                          LockSupport.parkNanos(lead);
                        }));
        inFlight.await();
        LockSupport.parkNanos(-lead);
        TokensBean.revoke(
            race % 2 == 0
                ? "user=" + user
                : "family=" + TokensBean.search("subject=" + user).get(0).get("family"));

        Server.Grant last = refreshed.get().orElse(grant);
        won += refreshed.get().isPresent() ? 1 : 0;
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
    assertThat(won).as("races in which the refresh came first").isBetween(1, 999);
  }

  @Test
  void whatPredatesTheConnectorIsImportedAndAnUnreadableRowIsCounted() throws Exception {
    Server.Grant old = stock.codeFlow(Server.JWT, "buyer");
    String revokedThen = stock.clientCredentials(Server.JWT);
    stock.revokeAsClient(Server.JWT, revokedThen);
    stock.clientCredentials(Server.OPAQUE);
    database.update(
        "UPDATE oauth2_authorization SET registered_client_id = 'gone' WHERE principal_name = ?",
        Server.OPAQUE);

    try (var node = new Node(database, rules)) {
      TokensBean.awaitSnapshot("\"import\":{\"running\":false,\"imported\":2,\"unreadable\":1}");
      assertThat(Stream.of(old.access(), old.refresh(), revokedThen).map(TokensBean::statusOf))
          .containsExactly("active", "active", "revoked");
      assertThat(TokensBean.snapshot()).contains("\"issued\":0");
      TokensBean.revoke("user=buyer");
      assertThat(node.server.isActive(old.refresh())).isFalse();
    }
  }

  @Test
  void aTokenThatTheImportMeetsHalfSavedStillCountsAsIssued() throws Exception {
    var stored = new CompletableFuture<Void>();
    var paced =
        new JdbcTemplate(database.getDataSource()) {
          @Override
          public <T> List<T> query(String sql, RowMapper<T> rows, Object... arguments) {
            if (sql.startsWith("SELECT id FROM oauth2_authorization")) {
              stored.join();
            }
            return super.query(sql, rows, arguments);
          }

          @Override
          public int update(String sql, PreparedStatementSetter values) {
            int rows = super.update(sql, values);
            if (sql.startsWith("INSERT INTO oauth2_authorization") && stored.complete(null)) {
              LockSupport.parkNanos(300_000_000);
            }
            return rows;
          }
        };
    try (var node = new Node(paced, rules)) {
      node.server.clientCredentials(Server.OPAQUE);
      TokensBean.awaitSnapshot("\"running\":false");
      assertThat(TokensBean.snapshot()).contains("\"issued\":1");
    }
  }

  @Test
  void aCutOffEndsATokenThatTheLedgerHasNeverSeenEvenAfterARestart() throws Exception {
    Server.Grant unseen;
    Server.Grant bystander;
    try (var node = new Node(database, rules)) {
      TokensBean.awaitSnapshot("\"running\":false");
      unseen = stock.codeFlow(Server.OPAQUE, "buyer");
      bystander = stock.codeFlow(Server.OPAQUE, "other");
      assertThat(TokensBean.revoke("user=buyer").get("affected")).isEqualTo(0L);
      Thread.sleep(2);
      assertThat(node.server.isActive(node.server.codeFlow(Server.OPAQUE, "buyer").access()))
          .isTrue();
    }
    try (var node = new Node(database, rules)) {
      assertThat(
              Stream.of(unseen.access(), unseen.refresh(), bystander.access())
                  .map(node.server::isActive))
          .containsExactly(false, false, true);
    }
  }

  /** After each statement, another node could be looking the token up. */
  @Test
  void aTokenThatIsCutOffIsNeverListedAsActiveWhileItIsEntered() throws Exception {
    Server.Grant unseen = stock.codeFlow(Server.JWT, "buyer");
    ledger().cutOff(Cutoffs.tokensOfUser("buyer"), Long.MAX_VALUE);
    ledger().cutOff(Cutoffs.tokensOfClient(Server.OPAQUE), Long.MAX_VALUE);
    Set<String> seenActive = ConcurrentHashMap.newKeySet();
    var watched =
        new JdbcTemplate(database.getDataSource()) {
          @Override
          public int update(String sql, Object... arguments) {
            return noting(super.update(sql, arguments), "buyer");
          }

          @Override
          public int[] batchUpdate(String sql, List<? extends Object[]> rows) {
            int[] counts = super.batchUpdate(sql, rows);
            rows.forEach((Object[] row) -> noting(0, (String) row[0]));
            return counts;
          }

          private int noting(int rows, String idOrSubject) {
            seenActive.addAll(
                database.queryForList(
                    "SELECT kind || ' of ' || subject FROM beandeck_token WHERE status = 'active' AND ? IN (id, subject)",
                    String.class,
                    idOrSubject));
            return rows;
          }
        };

    try (var node = new Node(watched, rules)) {
      TokensBean.awaitSnapshot("\"running\":false,\"imported\":1");
      assertThat(TokensBean.statusOf(unseen.refresh())).isEqualTo("revoked");
      for (int token = 0; token < 200; token++) {
        node.server.clientCredentials(Server.OPAQUE);
      }
    }

    assertThat(ledger().denialsAfter(0, Filter.jwt(true)))
        .extracting(Ledger.Denial::signedHash)
        .contains(signedHashOf(unseen.access()));
    assertThat(ledger().denialsAfter(0, Filter.client(Server.OPAQUE)))
        .as("in batches")
        .isNotEmpty();
    assertThat(seenActive).isEmpty();
  }

  @Test
  void aJwtIssuedWhileTheLedgerFailedIsEnteredOnceItIsBack() throws Exception {
    try (var node = new Node(database, rules)) {
      TokensBean.awaitSnapshot("\"running\":false");
      database.execute("ALTER TABLE beandeck_token RENAME TO elsewhere");
      String token = node.server.clientCredentials(Server.JWT);
      TokensBean.awaitSnapshot("Entering the tokens that the ledger missed");
      database.execute("ALTER TABLE elsewhere RENAME TO beandeck_token");

      TokensBean.awaitSnapshot("[\"jwt-client\",\"client_credentials\",1]");
      assertThat(TokensBean.statusOf(token)).isEqualTo("active");
    }
  }

  /** The bean is that of the node that started first, and knows nothing of the other's batch. */
  @Test
  void aRevocationReachesTheTokensThatAnotherNodeHasYetToEnter() throws Exception {
    try (var revoking = new Node(database, rules)) {
      List<String> before;
      String after;
      try (var issuing = new Node(database, rules)) {
        before =
            Stream.generate(() -> issuing.server.clientCredentials(Server.OPAQUE))
                .limit(200)
                .toList();
        TokensBean.revoke("client=" + Server.OPAQUE);
        Thread.sleep(2);
        after = issuing.server.clientCredentials(Server.OPAQUE);
      }

      assertThat(before.stream().map(TokensBean::statusOf)).hasSize(200).containsOnly("revoked");
      assertThat(revoking.server.isActive(after)).isTrue();
    }
  }

  @Test
  void aBatchThatFailsAfterItsWritesStillMeetsTheCutOff() throws Exception {
    Set<String> batched = ConcurrentHashMap.newKeySet();
    var failing =
        new JdbcTemplate(database.getDataSource()) {
          @Override
          public int[] batchUpdate(String sql, List<? extends Object[]> rows) {
            int[] counts = super.batchUpdate(sql, rows);
            if (batched.isEmpty()) {
              ledger().cutOff(Cutoffs.ALL_TOKENS, System.currentTimeMillis() + 1);
              rows.forEach((Object[] row) -> batched.add((String) row[0]));
              throw new QueryTimeoutException("The answer was lost");
            }
            return counts;
          }
        };
    try (var node = new Node(failing, rules)) {
      Stream.generate(() -> node.server.clientCredentials(Server.OPAQUE))
          .limit(200)
          .forEach(token -> {});
      TokensBean.awaitSnapshot("Keeping the ledger");

      Supplier<List<String>> revoked =
          () ->
              database.queryForList(
                  "SELECT id FROM beandeck_token WHERE status = 'revoked'", String.class);
      for (int wait = 0; wait < 300 && !revoked.get().containsAll(batched); wait++) {
        Thread.sleep(100);
      }
      assertThat(revoked.get()).containsAll(batched);
    }
  }

  @Test
  void aTokenThatTheStoreCannotReadBackIsStillRevoked() {
    try (var node = new Node(database, rules)) {
      String token =
          new Server(
                  node.store(),
                  jwt -> jwt.getClaims().claim("own", Set.of("unreadable")),
                  opaque -> {})
              .clientCredentials(Server.JWT);
      assertThatThrownBy(() -> stock.isActive(token)).isInstanceOf(RuntimeException.class);

      assertThat((String) TokensBean.revoke("id=" + TokensBean.idOf(token)).get("reason"))
          .contains("store could not be updated for 1");
      assertThat(TokensBean.statusOf(token)).isEqualTo("revoked");
    }
  }

  @Test
  void aSweepHoldsBeforeAnyTokenIsMarked() throws Exception {
    try (var node = new Node(database, rules)) {
      Ledger ledger = ledger();
      String swept = node.server.clientCredentials(Server.JWT);
      String bystander = node.server.clientCredentials(Server.OPAQUE);
      Server.Grant inFlight = node.server.codeFlow(Server.JWT, "buyer");
      long revision = ledger.revision();
      Runnable sweep =
          () -> {
            long now = System.currentTimeMillis();
            ledger.begin(new Sweep(Server.JWT, now + 1), now);
          };

      assertThat(attempt(node.server, Server.JWT, inFlight, sweep)).isEmpty();
      Thread.sleep(2);
      String later = node.server.clientCredentials(Server.JWT);

      assertThat(TokensBean.statusOf(swept)).isEqualTo("active");
      assertThat(Stream.of(swept, inFlight.refresh(), bystander, later).map(node.server::isActive))
          .containsExactly(false, false, true, true);
      assertThat(ledger.denialsAfter(revision, Filter.jwt(true)))
          .extracting(Ledger.Denial::signedHash)
          .contains(signedHashOf(swept))
          .doesNotContain(signedHashOf(later));
    }
  }

  @Test
  void aSweepThatItsNodeAbandonedIsFinishedByTheNext() throws Exception {
    String swept;
    try (var node = new Node(database, rules)) {
      swept = node.server.clientCredentials(Server.JWT);
    }
    ledger().begin(new Sweep(null, System.currentTimeMillis() + 1), 0);

    try (var node = new Node(database, rules)) {
      // The first census follows the first look for sweeps, on the same thread.
      TokensBean.awaitSnapshot("\"active\":{");
      assertThat(TokensBean.statusOf(swept)).isEqualTo("revoked");
      assertThat(node.server.isActive(swept)).isFalse();
      assertThat(ledger().sweepsBegunBefore(Long.MAX_VALUE)).isEmpty();
    }
  }

  @Test
  void moreTokensThanOnePageAreAllMarkedAndLeaveNoSweep() {
    try (var node = new Node(database, rules)) {
      String token = node.server.clientCredentials(Server.JWT);
      database.update(
          """
          INSERT INTO beandeck_token (id, kind, family, subject, subject_type, client, grant_type, scopes, issued_at, status)
          SELECT 'id' || x, 'access', 'family' || x, ?, 'client', ?, 'client_credentials', '', x / 7, 'active'
          FROM SYSTEM_RANGE(1, 1200)
          """,
          Server.JWT,
          Server.JWT);

      assertThat(TokensBean.revoke("client=" + Server.JWT).get("affected")).isEqualTo(1_201L);

      assertThat(TokensBean.search("status=active")).isEmpty();
      assertThat(stock.isActive(token)).isFalse();
      assertThat(ledger().sweepsBegunBefore(Long.MAX_VALUE)).isEmpty();
    }
  }

  private Ledger ledger() {
    return JdbcLedger.open(StockStores.sqlOf(stockStore).orElseThrow());
  }

  private static String signedHashOf(String jwt) {
    return Hashes.of(jwt.substring(0, jwt.lastIndexOf('.')));
  }

  private static Optional<Server.Grant> attempt(
      Server server, String client, Server.Grant grant, Runnable inFlight) {
    try {
      return Optional.of(server.refresh(client, grant.refresh(), inFlight));
    } catch (OAuth2AuthenticationException refused) {
      return Optional.empty();
    }
  }
}
