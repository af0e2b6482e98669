package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.security.oauth2.server.authorization.InMemoryOAuth2AuthorizationService;

class TokenRequestFilterTest extends OnEachStore {

  @Test
  void aTokenFromAStoreThatIsNoBeanIsReported() throws Exception {
    request("opaque-client", () -> server.clientCredentials(Server.OPAQUE), 200);
    assertThat(TokensBean.snapshot()).contains("\"unrecorded\":0");

    request(
        "opaque-client",
        () -> new Server(new InMemoryOAuth2AuthorizationService()).clientCredentials(Server.OPAQUE),
        200);
    assertThat(TokensBean.snapshot()).contains("\"unrecorded\":1");
  }

  @Test
  void aFailureIsCountedUnderNoNameThatTheCallerMadeUp() throws Exception {
    request("jwt-client", () -> {}, 400);
    request("made-up", () -> {}, 401);

    assertThat(TokensBean.snapshot())
        .contains(
            "[\"jwt-client\",\"client_credentials\",0,0,1]", "[\"(other)\",\"(other)\",0,0,1]")
        .doesNotContain("made-up");
  }

  private void request(String client, Runnable endpoint, int status) throws Exception {
    var request = new MockHttpServletRequest("POST", "/oauth2/token");
    request.setParameters(Map.of("client_id", client, "grant_type", "client_credentials"));
    var response = new MockHttpServletResponse();
    node.context
        .getBean(ConnectorFilters.class)
        .doFilter(
            request,
            response,
            (in, out) -> {
              endpoint.run();
              response.setStatus(status);
            });
  }
}
