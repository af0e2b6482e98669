package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.beandeck.connector.oauth.ledger.Cutoffs;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.dao.QueryTimeoutException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.core.RowMapper;

/** Tokens that reach the ledger after they were handed out: by import, look-up, retry or batch. */
class LateEntryTest extends OnSharedDatabase {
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
          @SuppressWarnings({"rawtypes", "unchecked"}) // Spring 6 and 7 declare different lists.
          public int[] batchUpdate(String sql, List rows) {
            int[] counts = super.batchUpdate(sql, rows);
            ((List<Object[]>) rows).forEach(row -> noting(0, (String) row[0]));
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
          @SuppressWarnings({"rawtypes", "unchecked"}) // Spring 6 and 7 declare different lists.
          public int[] batchUpdate(String sql, List rows) {
            int[] counts = super.batchUpdate(sql, rows);
            if (batched.isEmpty()) {
              ledger().cutOff(Cutoffs.ALL_TOKENS, System.currentTimeMillis() + 1);
              ((List<Object[]>) rows).forEach(row -> batched.add((String) row[0]));
              throw new QueryTimeoutException("The answer was lost");
            }
            return counts;
          }
        };
    try (var node = new Node(failing, rules)) {
      Stream.generate(() -> node.server.clientCredentials(Server.OPAQUE))
          .limit(200)
          .forEach(token -> {});

      Supplier<List<String>> revoked =
          () ->
              database.queryForList(
                  "SELECT id FROM beandeck_token WHERE status = 'revoked'", String.class);
      for (int wait = 0;
          wait < 300 && (batched.isEmpty() || !revoked.get().containsAll(batched));
          wait++) {
        Thread.sleep(100);
      }
      assertThat(batched).isNotEmpty().isSubsetOf(revoked.get());
    }
  }
}
