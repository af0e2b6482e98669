package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.JdbcLedger;
import dev.beandeck.connector.oauth.ledger.Kind;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.MemoryLedger;
import dev.beandeck.connector.oauth.ledger.SpringStores;
import dev.beandeck.connector.oauth.ledger.Status;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;

class LedgerTest {

  private static final long NOW = 1_000_000;
  private static final Clock CLOCK = Clock.fixed(Instant.ofEpochMilli(NOW), ZoneOffset.UTC);

  @Test
  void bothLedgersExpireAndPurgeAlike() {
    for (Ledger ledger : bothLedgers()) {
      ledger.add(entry("long-gone", 1, NOW - 500), null);
      ledger.add(entry("just-gone", 2, NOW), null);
      ledger.add(entry("live", 3, NOW + 1), null);
      ledger.add(entry("eternal", 4, null), null);

      assertThat(ledger.find(Filter.status(Status.ACTIVE, NOW), 10))
          .extracting(Entry::id)
          .containsExactly("eternal", "live");
      assertThat(ledger.count(Filter.status(Status.EXPIRED, NOW))).isEqualTo(2);

      ledger.purgeExpiredBy(NOW - 100);
      assertThat(ledger.family("family"))
          .extracting(Entry::id)
          .containsExactlyInAnyOrder("just-gone", "live", "eternal");
    }
  }

  @Test
  void anEntryThatIsAddedRevokedReachesTheFeedAndAKnownOneIsLeftAlone() {
    for (Ledger ledger : bothLedgers()) {
      ledger.add(entry("known", 1, null), null);

      assertThat(ledger.addRevoked(entry("known", 1, null), null)).isFalse();
      assertThat(ledger.revision()).isZero();
      assertThat(ledger.addRevoked(entry("new", 2, NOW + 1), null)).isTrue();

      assertThat(ledger.find(Filter.ALL, 10))
          .extracting(Entry::status)
          .containsExactly(Status.REVOKED, Status.ACTIVE);
      assertThat(ledger.denialsAfter(0, Filter.ALL))
          .extracting(Ledger.Denial::expiresAt)
          .containsExactly(NOW + 1);
    }
  }

  @Test
  void aFullLedgerInMemoryForgetsActiveTokensLast() {
    var ledger = new MemoryLedger(10, CLOCK);
    ledger.add(entry("oldest", 0, NOW + 1), null);
    for (int i = 1; i < 100; i++) {
      ledger.add(entry("expired" + i, i, NOW - 1), null);
    }

    assertThat(ledger.find(Filter.ALL, 100))
        .hasSize(10)
        .extracting(Entry::id)
        .contains("oldest", "expired99");
  }

  private static List<Ledger> bothLedgers() {
    var store = new JdbcOAuth2AuthorizationService(Databases.forLedger(), Server.CLIENTS);
    return List.of(
        new MemoryLedger(10, CLOCK), JdbcLedger.open(SpringStores.sqlOf(store).orElseThrow()));
  }

  private static Entry entry(String id, long issuedAt, Long expiresAt) {
    return new Entry(
        id,
        Kind.ACCESS,
        "family",
        "buyer",
        Entry.USER,
        "client",
        "authorization_code",
        List.of(),
        null,
        issuedAt,
        expiresAt,
        Status.ACTIVE);
  }
}
