package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.beandeck.connector.oauth.ledger.Cutoffs;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.dao.QueryTimeoutException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.core.RowMapper;

/** Tokens that reach the ledger after they were handed out: by import, lookup or retry. */
class LateEntryTest extends OnSharedDatabase {
  @Test
  void whatPredatesTheConnectorIsImportedAndAnUnreadableRowIsCounted() {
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
  void aTokenThatTheImportMeetsHalfSavedStillCountsAsIssued() {
    var stored = new CompletableFuture<Void>();
    var importer = new CompletableFuture<Thread>();
    var paced =
        new JdbcTemplate(database.getDataSource()) {
          @Override
          public <T> List<T> query(String sql, PreparedStatementSetter values, RowMapper<T> rows) {
            if (sql.startsWith("SELECT id, access_token_issued_at")) {
              stored.join();
              importer.complete(Thread.currentThread());
            }
            return super.query(sql, values, rows);
          }

          @Override
          public int update(String sql, PreparedStatementSetter values) {
            int rows = super.update(sql, values);
            if (sql.startsWith("INSERT INTO oauth2_authorization") && stored.complete(null)) {
              Thread thread = importer.join();
              // It now waits for this save's lock or, if it took none, has finished.
              Wait.until(() -> assertThat(thread.getState()).isEqualTo(Thread.State.TIMED_WAITING));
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
  void aCutOffEndsATokenThatTheLedgerHasNeverSeenEvenAfterARestart() {
    Server.Grant unseen;
    Server.Grant bystander;
    try (var node = new Node(database, rules)) {
      TokensBean.awaitSnapshot("\"running\":false");
      unseen = stock.codeFlow(Server.OPAQUE, "buyer");
      bystander = stock.codeFlow(Server.OPAQUE, "other");
      assertThat(TokensBean.revoke("user=buyer").get("affected")).isEqualTo(0L);
      Wait.forNextMillisecond();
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
  void aTokenThatIsCutOffIsNeverListedAsActiveWhileItIsEntered() {
    Server.Grant unseen = stock.codeFlow(Server.JWT, "buyer");
    ledger().cutOff(Cutoffs.tokensOfUser("buyer"), Long.MAX_VALUE);

    Set<String> seenActive = ConcurrentHashMap.newKeySet();
    var watched =
        new JdbcTemplate(database.getDataSource()) {
          @Override
          public int update(String sql, Object... arguments) {
            int rows = super.update(sql, arguments);
            seenActive.addAll(
                database.queryForList(
                    "SELECT kind FROM beandeck_token WHERE status = 'active'", String.class));
            return rows;
          }
        };

    try (var node = new Node(watched, rules)) {
      TokensBean.awaitSnapshot("\"running\":false,\"imported\":1");
      assertThat(TokensBean.statusOf(unseen.refresh())).isEqualTo("revoked");
    }

    assertThat(ledger().denialsAfter(0, Filter.jwt(true)))
        .extracting(Ledger.Denial::signedHash)
        .contains(signedHashOf(unseen.access()));
    assertThat(seenActive).isEmpty();
  }

  @Test
  void aJwtIssuedWhileTheLedgerFailedIsEnteredOnceItIsBack() {
    try (var node = new Node(database, rules)) {
      TokensBean.awaitSnapshot("\"running\":false");
      Databases.awaitIndexBuild();
      database.execute("ALTER TABLE beandeck_token RENAME TO elsewhere");
      String token = node.server.clientCredentials(Server.JWT);
      TokensBean.awaitSnapshot("Retrying failed ledger writes");
      database.execute("ALTER TABLE elsewhere RENAME TO beandeck_token");

      TokensBean.awaitSnapshot("[\"jwt-client\",\"client_credentials\",1]");
      assertThat(TokensBean.statusOf(token)).isEqualTo("active");
    }
  }

  @Test
  void aWriteThatSucceedsButReportsAFailureIsStillCheckedAgainstTheCutOff() {
    var failing =
        new JdbcTemplate(database.getDataSource()) {
          @Override
          public int update(String sql, Object... arguments) {
            int rows = super.update(sql, arguments);
            if (sql.startsWith("INSERT INTO beandeck_token")) {
              ledger().cutOff(Cutoffs.ALL_TOKENS, Long.MAX_VALUE);
              throw new QueryTimeoutException("The answer was lost");
            }
            return rows;
          }
        };

    try (var node = new Node(failing, rules)) {
      TokensBean.awaitSnapshot("\"running\":false");
      String token = node.server.clientCredentials(Server.OPAQUE);

      Wait.until(() -> assertThat(TokensBean.statusOf(token)).isEqualTo("revoked"));
    }
  }
}
