package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.Sweep;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The revocation of more tokens than fit in one page. */
class SweepTest extends OnSharedDatabase {
  @Test
  void aSweepHoldsBeforeAnyTokenIsMarked() {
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
      Wait.forNextMillisecond();
      String later = node.server.clientCredentials(Server.JWT);

      assertThat(TokensBean.statusOf(swept)).isEqualTo("revoked");
      assertThat(TokensBean.search("status=active"))
          .extracting(token -> token.get("id"))
          .containsExactlyInAnyOrder(TokensBean.idOf(bystander), TokensBean.idOf(later));
      assertThat(TokensBean.search("status=revoked"))
          .extracting(token -> token.get("id"))
          .contains(TokensBean.idOf(swept));
      assertThat(TokensBean.call("count", "client=" + Server.JWT).get("active")).isEqualTo(1L);
      assertThat(Stream.of(swept, inFlight.refresh(), bystander, later).map(node.server::isActive))
          .containsExactly(false, false, true, true);
      assertThat(ledger.denialsAfter(revision, Filter.jwt(true)))
          .extracting(Ledger.Denial::signedHash)
          .contains(signedHashOf(swept))
          .doesNotContain(signedHashOf(later));
    }
  }

  @Test
  void aSweepThatItsNodeAbandonedIsFinishedByTheNext() {
    String swept;
    try (var node = new Node(database, rules)) {
      swept = node.server.clientCredentials(Server.JWT);
    }
    long now = System.currentTimeMillis();
    ledger().begin(new Sweep(null, now + 1), now);

    try (var node = new Node(database, rules)) {
      // The first count of active tokens follows the first check for sweeps, on the same thread.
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
      database.batchUpdate(
"""
INSERT INTO beandeck_token (id, kind, family, subject, subject_type, client, grant_type, scopes, issued_at, status)
VALUES (?, 'access', ?, ?, 'client', ?, 'client_credentials', '', ?, 'active')
""",
          IntStream.range(0, 1_200)
              .mapToObj(
                  row -> new Object[] {"id" + row, "family" + row, Server.JWT, Server.JWT, row / 7})
              .toList());

      assertThat(TokensBean.revoke("client=" + Server.JWT).get("affected")).isEqualTo(1_201L);

      assertThat(TokensBean.search("status=active")).isEmpty();
      assertThat(stock.isActive(token)).isFalse();
      assertThat(ledger().sweepsBegunBefore(Long.MAX_VALUE)).isEmpty();
    }
  }
}
