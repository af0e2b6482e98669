package dev.beandeck.connector.oauth;

import static dev.beandeck.connector.oauth.TokensBean.call;
import static dev.beandeck.connector.oauth.TokensBean.idOf;
import static dev.beandeck.connector.oauth.TokensBean.search;
import static dev.beandeck.connector.oauth.TokensBean.snapshot;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import javax.management.openmbean.CompositeData;
import org.junit.jupiter.api.Test;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;

class SearchTest extends OnEachStore {

  @Test
  void describesATokenWithoutItsValue() {
    String token = server.clientCredentials(Server.OPAQUE);

    CompositeData listed = search("").get(0);

    assertThat(
            listed.getAll(
                new String[] {
                  "id", "kind", "subject", "subjectType", "client", "grant", "format", "status"
                }))
        .containsExactly(
            idOf(token),
            "access",
            Server.OPAQUE,
            "client",
            Server.OPAQUE,
            "client_credentials",
            "opaque",
            "active");
    assertThat((String[]) listed.get("scopes")).containsExactly("read");
    assertThat((long) listed.get("expiresAt") - (long) listed.get("issuedAt")).isEqualTo(300_000);
    assertThat(listed.toString()).doesNotContain(token);
    assertThat(snapshot())
        .contains(
            storeKind.equals("jdbc") ? "\"store\":\"jdbc\"" : "\"store\":\"memory\"",
            "\"issued\":1,\"revoked\":0");
  }

  @Test
  void followsAFamilyThroughExchangeAndRefresh() {
    String code = server.issueCode(Server.JWT, "buyer");
    Server.Grant first = server.exchange(Server.JWT, code, () -> {});
    Server.Grant second = server.refresh(Server.JWT, first.refresh(), () -> {});

    assertThat(
            Stream.of(code, first.access(), second.access(), second.refresh())
                .map(TokensBean::statusOf))
        .containsExactly("used", "replaced", "active", "active");
    assertThat(search("kind=access&subject=buyer"))
        .extracting(token -> token.get("format"))
        .containsExactly("jwt", "jwt");
  }

  @Test
  void pagesNewestFirstWithoutGapsOrRepeats() {
    Instant now = Instant.now();
    for (int i = 0; i < 7; i++) {
      saveAccessToken("token" + i, now.minusSeconds(i / 3));
    }
    List<CompositeData> paged = new ArrayList<>(search("limit=2"));
    for (int page = 0; page < 4; page++) {
      CompositeData last = paged.get(paged.size() - 1);
      paged.addAll(
          search("limit=2&beforeAt=" + last.get("issuedAt") + "&beforeId=" + last.get("id")));
    }

    assertThat(paged).hasSize(7).isEqualTo(search(""));
    assertThat(paged)
        .extracting(token -> (Long) token.get("issuedAt"))
        .isSortedAccordingTo(Comparator.reverseOrder());
    assertThat(call("search", "limit=6").get("more")).isEqualTo(true);
    assertThat(call("search", "limit=7").get("more")).isEqualTo(false);
  }

  @Test
  void takesWildcardsAsText() {
    Stream.of("a_b", "axb", "a%c", "a!d").forEach(user -> server.issueCode(Server.JWT, user));

    assertThat(search("text=a_")).extracting(token -> token.get("subject")).containsExactly("a_b");
    assertThat(search("text=a%25"))
        .extracting(token -> token.get("subject"))
        .containsExactly("a%c");
    assertThat(search("text=a!")).extracting(token -> token.get("subject")).containsExactly("a!d");
    assertThat(search("text=%25")).isEmpty();
  }

  @Test
  void findsAPrefixInAnyLetterCaseAndAFilterOnlyExactly() {
    Stream.of("Zoë", "ZOË2", "zora").forEach(user -> server.issueCode(Server.JWT, user));
    String id = idOf(server.clientCredentials(Server.OPAQUE));

    assertThat(search("text=zoë"))
        .extracting(token -> token.get("subject"))
        .containsExactlyInAnyOrder("Zoë", "ZOË2");
    assertThat(search("text=JWT-")).hasSize(3);
    assertThat(search("text=" + id.toUpperCase(Locale.ROOT))).hasSize(1);
    assertThat(search("subject=zoë")).isEmpty();
  }

  @Test
  void countsTheTokensThatAreListedAsActiveApartFromReplacedJwts() {
    server.refresh(Server.JWT, server.codeFlow(Server.JWT, "buyer").refresh(), () -> {});

    CompositeData count = call("count", "client=" + Server.JWT);

    assertThat(search("status=active&client=" + Server.JWT)).hasSize(2);
    assertThat(count.getAll(new String[] {"listedActive", "active"})).containsExactly(2L, 3L);
  }

  @Test
  void namesThatDifferInCaseAccentsOrSpacesAreDifferentUsers() {
    Stream.of("zoe", "Zoe", "zoë", "zoe ").forEach(user -> server.issueCode(Server.JWT, user));

    assertThat(TokensBean.revoke("user=zoe").get("affected")).isEqualTo(1L);

    assertThat(search("status=active"))
        .extracting(token -> token.get("subject"))
        .containsExactlyInAnyOrder("Zoe", "zoë", "zoe ");
  }

  @Test
  void findsAWholeScopeOnly() {
    server.clientCredentials(Server.JWT);

    assertThat(Stream.of("read", "rea", "READ").map(scope -> search("scope=" + scope).size()))
        .containsExactly(1, 0, 0);
  }

  @Test
  void refusesBadOptions() {
    for (String options :
        List.of("limit=0", "limit=501", "status=gone", "colour=red", "beforeAt=5")) {
      assertThat(call("search", options).get("refusal")).as(options).isNotNull();
    }
  }

  private void saveAccessToken(String value, Instant issuedAt) {
    store.save(
        OAuth2Authorization.withRegisteredClient(Server.CLIENTS.findByClientId(Server.OPAQUE))
            .principalName(Server.OPAQUE)
            .authorizationGrantType(AuthorizationGrantType.CLIENT_CREDENTIALS)
            .accessToken(
                new OAuth2AccessToken(
                    OAuth2AccessToken.TokenType.BEARER, value, issuedAt, issuedAt.plusSeconds(300)))
            .build());
  }
}
