package dev.beandeck.connector.oauth;

import static dev.beandeck.connector.oauth.TokensBean.call;
import static dev.beandeck.connector.oauth.TokensBean.idOf;
import static dev.beandeck.connector.oauth.TokensBean.revoke;
import static dev.beandeck.connector.oauth.TokensBean.search;
import static dev.beandeck.connector.oauth.TokensBean.snapshot;
import static dev.beandeck.connector.oauth.TokensBean.statusOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.management.openmbean.CompositeData;
import org.junit.jupiter.api.Test;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2DeviceCode;
import org.springframework.security.oauth2.core.OAuth2UserCode;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsent;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsentService;

class RevocationTest extends OnEachStore {

  @Test
  void endsOneTokenOfEitherFormat() {
    for (String client : List.of(Server.JWT, Server.OPAQUE)) {
      String token = server.clientCredentials(client);
      String other = server.clientCredentials(client);

      assertThat(revoke("id=" + idOf(token)).get("affected")).isEqualTo(1L);

      assertThat(server.isActive(token)).isFalse();
      assertThat(statusOf(token)).isEqualTo("revoked");
      assertThat(server.isActive(other)).isTrue();
    }
  }

  @Test
  void anAccessTokenGoesAloneAndARefreshTokenTakesItsFamily() {
    Server.Grant first = server.codeFlow(Server.JWT, "buyer");
    revoke("id=" + idOf(first.access()));
    Server.Grant second = server.refresh(Server.JWT, first.refresh(), () -> {});
    assertThat(server.isActive(second.access())).isTrue();

    String selector = "id=" + idOf(second.refresh());
    assertThat(call("count", selector).getAll(new String[] {"matched", "active"}))
        .containsExactly(1L, 2L);
    assertThat(revoke(selector).get("affected")).isEqualTo(2L);

    assertThat(server.isActive(second.access())).isFalse();
    assertInvalidGrant(() -> server.refresh(Server.JWT, second.refresh(), () -> {}));
  }

  @Test
  void aRefreshInFlightDoesNotUndoIt() {
    for (String client : List.of(Server.JWT, Server.OPAQUE)) {
      Server.Grant grant = server.codeFlow(client, "buyer");

      assertInvalidGrant(() -> server.refresh(client, grant.refresh(), () -> revoke("user=buyer")));

      assertThat(server.isActive(grant.refresh())).isFalse();
      assertThat(search("status=active")).isEmpty();
    }
  }

  @Test
  void anExchangeInFlightDoesNotUndoIt() {
    String code = server.issueCode(Server.JWT, "buyer");

    assertInvalidGrant(() -> server.exchange(Server.JWT, code, () -> revoke("user=buyer")));

    assertThat(search("status=active")).isEmpty();
  }

  @Test
  void aUserIsNotAClientOfTheSameName() {
    String clientsOwn = server.clientCredentials(Server.JWT);
    Server.Grant users = server.codeFlow(Server.OPAQUE, Server.JWT);

    revoke("user=" + Server.JWT);
    assertThat(server.isActive(users.access())).isFalse();
    assertThat(server.isActive(clientsOwn)).isTrue();

    Server.Grant again = server.codeFlow(Server.OPAQUE, Server.JWT);
    revoke("client=" + Server.JWT);
    assertThat(server.isActive(again.access())).isTrue();
    assertThat(server.isActive(clientsOwn)).isFalse();
  }

  @Test
  void anInvalidSelectorRevokesNothing() {
    Server.Grant grant = server.codeFlow(Server.JWT, "buyer");

    for (String selector :
        Arrays.asList(
            null,
            "",
            "user=",
            "client=+",
            "id=",
            "id=nope",
            "subject=buyer",
            "user=buyer&client=x")) {
      assertThat(revoke(selector).get("applied")).as(selector).isEqualTo(false);
    }
    assertThat(revoke("user=%25").get("affected")).isEqualTo(0L);

    assertThat(server.isActive(grant.access())).isTrue();
  }

  @Test
  void aJwtThatARefreshHasReplacedGoesWithItsFamily() {
    Server.Grant first = server.codeFlow(Server.JWT, "buyer");
    Server.Grant second = server.refresh(Server.JWT, first.refresh(), () -> {});
    assertThat(statusOf(first.access())).isEqualTo("replaced");

    server.revokeAsClient(Server.JWT, second.refresh());

    assertThat(statusOf(first.access())).isEqualTo("revoked");
  }

  @Test
  void aTimeEndsWhatWasIssuedBeforeIt() {
    String early = server.clientCredentials(Server.OPAQUE);
    Wait.forNextMillisecond();
    long time = System.currentTimeMillis();
    String late = server.clientCredentials(Server.JWT);

    assertThat(revoke("before=" + time).get("affected")).isEqualTo(1L);
    assertThat(Stream.of(early, late).map(server::isActive)).containsExactly(false, true);

    revoke("before=" + Long.MAX_VALUE);
    Wait.forNextMillisecond();
    assertThat(Stream.of(late, server.clientCredentials(Server.JWT)).map(server::isActive))
        .containsExactly(false, true);
  }

  @Test
  void aTimeAlsoEndsWhatEarlierTokensHaveSinceBecome() {
    Server.Grant early = server.codeFlow(Server.OPAQUE, "buyer");
    String code = server.issueCode(Server.OPAQUE, "buyer");
    Wait.forNextMillisecond();
    long time = System.currentTimeMillis();
    Server.Grant rotated = server.refresh(Server.OPAQUE, early.refresh(), () -> {});
    Server.Grant exchanged = server.exchange(Server.OPAQUE, code, () -> {});
    Server.Grant late = server.codeFlow(Server.OPAQUE, "buyer");

    assertThat(revoke("before=" + time).get("affected")).isEqualTo(4L);

    assertThat(Stream.of(rotated, exchanged, late).map(grant -> server.isActive(grant.refresh())))
        .containsExactly(false, false, true);
  }

  @Test
  void consentIsWithdrawnOnlyOnRequestAndOnlyThatOfTheSelected() {
    var consents = node.context.getBean(OAuth2AuthorizationConsentService.class);
    for (String user : List.of("buyer", "other")) {
      consents.save(
          OAuth2AuthorizationConsent.withId("internal-" + Server.JWT, user).scope("read").build());
    }

    revoke("user=buyer");
    assertThat(TokensBean.text("Accounts", "user", "buyer")).contains(Server.JWT);
    assertThat(call("count", "client=" + Server.JWT + "&consent=true").get("consents"))
        .isEqualTo(2L);
    revoke("user=buyer&consent=true");

    assertThat(TokensBean.text("Accounts", "user", "buyer")).doesNotContain(Server.JWT);
    assertThat(TokensBean.text("Accounts", "user", "other")).contains(Server.JWT);
  }

  @Test
  void aTicketRunsOnce() {
    server.clientCredentials(Server.JWT);
    CompositeData first = call("revoke", "client=" + Server.JWT, "ticket");
    String later = server.clientCredentials(Server.JWT);

    assertThat(call("revoke", "client=" + Server.JWT, "ticket")).isEqualTo(first);
    assertThat(call("settle", "ticket").get("state")).isEqualTo("applied");
    assertThat(server.isActive(later)).isTrue();
  }

  @Test
  void aClientsOwnRevocationAndARemovalAreListed() {
    Server.Grant grant = server.codeFlow(Server.JWT, "buyer");
    String removed = server.clientCredentials(Server.JWT);

    server.revokeAsClient(Server.JWT, grant.refresh());
    store.remove(store.findByToken(removed, null));

    assertThat(Stream.of(grant.access(), grant.refresh(), removed).map(TokensBean::statusOf))
        .containsOnly("revoked");
    assertThat(snapshot()).contains("\"revoked\":3");
  }

  @Test
  void aDeviceCodeTakesItsUserCode() {
    Instant now = Instant.now();
    store.save(
        OAuth2Authorization.withRegisteredClient(Server.CLIENTS.findByClientId(Server.JWT))
            .id("device")
            .principalName(Server.JWT)
            .authorizationGrantType(AuthorizationGrantType.DEVICE_CODE)
            .attribute("scope", new HashSet<>(Set.of("read")))
            .token(new OAuth2DeviceCode("device-code", now, now.plusSeconds(300)))
            .token(new OAuth2UserCode("ABCD-EFGH", now, now.plusSeconds(300)))
            .build());
    assertThat((String[]) search("kind=device_code").get(0).get("scopes")).containsExactly("read");
    assertThat(revoke("user=" + Server.JWT).get("affected")).isEqualTo(0L);

    revoke("id=" + idOf("device-code"));

    assertThatThrownBy(() -> server.pollDevice(Server.JWT, "device-code"))
        .isInstanceOfSatisfying(
            OAuth2AuthenticationException.class,
            refusal -> assertThat(refusal.getError().getErrorCode()).isEqualTo("access_denied"));
  }

  @Test
  void aJwtThatHasJustExpiredIsStillRevoked() {
    Instant now = Instant.now();
    var token =
        new OAuth2AccessToken(
            OAuth2AccessToken.TokenType.BEARER, "a.b.c", now.minusSeconds(20), now.plusMillis(300));
    store.save(
        OAuth2Authorization.withRegisteredClient(Server.CLIENTS.findByClientId(Server.JWT))
            .principalName(Server.JWT)
            .authorizationGrantType(AuthorizationGrantType.CLIENT_CREDENTIALS)
            .accessToken(token)
            .build());
    Wait.until(() -> assertThat(statusOf("a.b.c")).isEqualTo("expired"));

    assertThat(revoke("id=" + idOf("a.b.c")).get("affected")).isEqualTo(1L);

    assertThat(statusOf("a.b.c")).isEqualTo("revoked");
  }

  private static void assertInvalidGrant(Runnable request) {
    assertThatThrownBy(request::run)
        .isInstanceOfSatisfying(
            OAuth2AuthenticationException.class,
            refusal -> assertThat(refusal.getError().getErrorCode()).isEqualTo("invalid_grant"));
  }
}
