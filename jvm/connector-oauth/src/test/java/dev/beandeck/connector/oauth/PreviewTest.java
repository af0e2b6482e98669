package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.util.JSONObjectUtils;
import com.nimbusds.jwt.SignedJWT;
import java.text.ParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;

/** Compares each preview with a token that the server really issues. */
class PreviewTest extends OnEachStore {
  private static final String RULES =
      """
      [{"claim":"who","from":"user","attribute":"username","grants":["authorization_code"]},
       {"claim":"again","from":"constant","value":true,"grants":["refresh_token"]},
       {"claim":"service","from":"constant","value":true,"grants":["client_credentials"]}]
      """;

  static class ReadsTheAuthorization {
    @Bean
    OAuth2TokenCustomizer<JwtEncodingContext> ownJwt() {
      return token -> {
        if (token.getAuthorization() != null) {
          token.getClaims().claim("holder", token.getAuthorization().getPrincipalName());
        }
      };
    }
  }

  @BeforeEach
  void saveRules() {
    restart(ReadsTheAuthorization.class);
    TokensBean.invoke("ClaimRules", "save", "{\"basedOn\":0,\"rules\":" + RULES + "}", "");
  }

  @Test
  void anAccessTokenHasTheClaimsOfARealOne() throws ParseException {
    for (String client : List.of(Server.JWT, Server.OPAQUE)) {
      Server.Grant first = server.codeFlow(client, "buyer");
      assertMatches(preview(client, "authorization_code", "access"), first.access());
      Map<String, String> refreshed = preview(client, "refresh_token", "access");
      assertThat(refreshed).containsEntry("who", "\"buyer\"").containsKey("again");
      assertMatches(refreshed, server.refresh(client, first.refresh(), () -> {}).access());
      assertMatches(
          preview(client, "client_credentials", "access"), server.clientCredentials(client));
    }
  }

  @Test
  void anIdTokenLastsAsLongAsARealOne() throws ParseException {
    Map<String, Object> real =
        SignedJWT.parse(server.idToken(Server.JWT, "buyer")).getPayload().toJSONObject();
    Map<String, String> previewed = preview(Server.JWT, "authorization_code", "id");

    assertThat(lifetimeOf(previewed)).isEqualTo((long) real.get("exp") - (long) real.get("iat"));
    real.keySet().removeAll(List.of("iss", "jti"));
    assertThat(previewed.keySet()).isEqualTo(real.keySet());
  }

  private void assertMatches(Map<String, String> previewed, String token) throws ParseException {
    Map<String, String> real =
        claimsIn(TokensBean.text("Tokens", "claims", TokensBean.idOf(token)));
    real.keySet().removeAll(List.of("iss", "jti", "nbf"));
    assertThat(previewed.keySet()).isEqualTo(real.keySet());
    assertThat(lifetimeOf(previewed)).isEqualTo(lifetimeOf(real));
    real.keySet().removeAll(List.of("iat", "exp"));
    assertThat(previewed).containsAllEntriesOf(real);
  }

  private static long lifetimeOf(Map<String, String> claims) {
    return Long.parseLong(claims.get("exp")) - Long.parseLong(claims.get("iat"));
  }

  private static Map<String, String> preview(String client, String grant, String type)
      throws ParseException {
    String user = grant.equals("client_credentials") ? "" : "\"user\":\"buyer\",";
    String request =
        "{%s\"client\":\"%s\",\"grant\":\"%s\",\"tokenType\":\"%s\",\"rules\":%s}"
            .formatted(user, client, grant, type, RULES);
    return claimsIn(TokensBean.text("ClaimRules", "preview", request));
  }

  private static Map<String, String> claimsIn(String answer) throws ParseException {
    Map<String, String> claims = new HashMap<>();
    for (Map<String, Object> claim :
        JSONObjectUtils.getJSONObjectArray(JSONObjectUtils.parse(answer), "claims")) {
      claims.put((String) claim.get("name"), (String) claim.get("value"));
    }
    return claims;
  }
}
