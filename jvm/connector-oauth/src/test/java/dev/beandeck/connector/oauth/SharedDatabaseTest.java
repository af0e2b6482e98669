package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A revocation holds on a JDBC store, whatever another node or the store does. */
class SharedDatabaseTest extends OnSharedDatabase {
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
}
