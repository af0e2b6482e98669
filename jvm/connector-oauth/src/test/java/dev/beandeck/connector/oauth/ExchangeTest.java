package dev.beandeck.connector.oauth;

import static dev.beandeck.connector.oauth.TokensBean.call;
import static dev.beandeck.connector.oauth.TokensBean.idOf;
import static dev.beandeck.connector.oauth.TokensBean.revoke;
import static dev.beandeck.connector.oauth.TokensBean.search;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.management.openmbean.CompositeData;
import org.junit.jupiter.api.Test;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;

/** What is exchanged from a token ends with it. */
class ExchangeTest extends OnEachStore {

  @Test
  void aChainEndsWithItsTokenItsFamilyItsClientAndItsUser() {
    for (String by : List.of("id", "family", "client", "user")) {
      String root = server.codeFlow(Server.JWT, "buyer").access();
      String child = server.exchangeToken(Server.OPAQUE, root);
      String grandchild = server.exchangeToken(Server.OPAQUE, child);
      String bystander =
          server.exchangeToken(Server.OPAQUE, server.codeFlow(Server.OPAQUE, "other").access());
      String selector =
          by
              + "="
              + Map.of(
                      "id",
                      idOf(root),
                      "family",
                      familyOf(root),
                      "client",
                      Server.JWT,
                      "user",
                      "buyer")
                  .get(by);
      CompositeData count = call("count", selector);

      assertThat(revoke(selector).get("affected")).as(by).isEqualTo(count.get("active"));

      assertThat(count.get("exchanged")).as(by).isEqualTo(by.equals("user") ? 0L : 2L);
      assertThat(Stream.of(child, grandchild, bystander).map(server::isActive))
          .as(by)
          .containsExactly(false, false, true);
    }
  }

  @Test
  void aTimeEndsWhatWasExchangedAfterIt() {
    String root = server.codeFlow(Server.JWT, "buyer").access();
    Wait.forNextMillisecond();
    long time = System.currentTimeMillis();
    String child = server.exchangeToken(Server.OPAQUE, root);

    revoke("before=" + time);

    assertThat(server.isActive(child)).isFalse();
  }

  @Test
  void aSourceOutlivesWhatWasExchangedFromItAndAnActorIsNoSource() {
    String root = server.codeFlow(Server.JWT, "buyer").access();
    String actor = server.codeFlow(Server.JWT, "buyer").access();
    String child = server.exchangeToken(Server.OPAQUE, root, actor, () -> {});
    String grandchild = server.exchangeToken(Server.OPAQUE, child);

    assertThat(TokensBean.text("Tokens", "exchanges", idOf(child)))
        .isEqualTo(
            "{'exchanges':[{'token':'%2$s','source':'%1$s'},{'token':'%3$s','source':'%2$s'}],'complete':true}"
                .replace('\'', '"')
                .formatted(idOf(root), idOf(child), idOf(grandchild)));
    revoke("id=" + idOf(child));

    assertThat(Stream.of(root, child, grandchild).map(server::isActive))
        .containsExactly(true, false, false);
  }

  @Test
  void aFamilyEndsWhatWasExchangedFromATokenThatARefreshHasReplaced() {
    Server.Grant first = server.codeFlow(Server.OPAQUE, "buyer");
    String child = server.exchangeToken(Server.JWT, first.access());
    Server.Grant second = server.refresh(Server.OPAQUE, first.refresh(), () -> {});
    assertThat(server.isActive(child)).isTrue();

    server.revokeAsClient(Server.OPAQUE, second.refresh());

    assertThat(server.isActive(child)).isFalse();
  }

  @Test
  void anExchangeInFlightDoesNotEscape() {
    String root = server.codeFlow(Server.JWT, "buyer").access();

    assertThatThrownBy(
            () -> server.exchangeToken(Server.OPAQUE, root, null, () -> revoke("id=" + idOf(root))))
        .isInstanceOf(OAuth2AuthenticationException.class);

    assertThat(search("status=active&kind=access")).isEmpty();
  }

  private static Object familyOf(String token) {
    return search("id=" + idOf(token)).get(0).get("family");
  }
}
