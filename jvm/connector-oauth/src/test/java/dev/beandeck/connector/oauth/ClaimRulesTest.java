package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.management.openmbean.CompositeData;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenClaimsContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;

class ClaimRulesTest extends OnEachStore {
  private static final List<String> FORMATS = List.of(Server.JWT, Server.OPAQUE);

  static class OwnCustomizers {
    @Bean
    OAuth2TokenCustomizer<JwtEncodingContext> ownJwt() {
      return token -> token.getClaims().claim("own", "kept").claim("tier", "own");
    }

    @Bean
    OAuth2TokenCustomizer<OAuth2TokenClaimsContext> ownOpaque() {
      return token -> token.getClaims().claim("own", "kept").claim("tier", "own");
    }
  }

  static class SecondCustomizer {
    @Bean
    OAuth2TokenCustomizer<JwtEncodingContext> secondJwt() {
      return token -> {};
    }
  }

  @Test
  void rulesRunInOrderAfterTheApplicationsCustomizersAndOutliveARestart() {
    assertThat(save(0, constant("tier", "'first'"), constant("tier", "'second'")).get("applied"))
        .isEqualTo(true);
    restart(OwnCustomizers.class);

    for (String client : FORMATS) {
      assertThat(server.introspect(server.clientCredentials(client)))
          .containsEntry("own", "kept")
          .containsEntry("tier", "second");
    }
    assertThat(TokensBean.snapshot())
        .contains("\"bypassed\":{\"jwt\":0,\"opaque\":0}", "\"ignoredCustomizers\":[]");
  }

  @Test
  void aRuleMatchesOnClientGrantAndTypeAndARefreshKeepsItsClaims() {
    save(
        0,
        "{'claim':'who','from':'user','attribute':'username','grants':['authorization_code'],'clients':['jwt-client']}",
        "{'claim':'idOnly','from':'constant','value':true,'tokenTypes':['id']}");

    Server.Grant grant = server.codeFlow(Server.JWT, "buyer");
    assertThat(server.introspect(server.refresh(Server.JWT, grant.refresh(), () -> {}).access()))
        .containsEntry("who", "buyer")
        .doesNotContainKey("idOnly");
    assertThat(server.introspect(server.clientCredentials(Server.JWT))).doesNotContainKey("who");
    assertThat(server.introspect(server.codeFlow(Server.OPAQUE, "buyer").access()))
        .doesNotContainKey("who");
  }

  @Test
  void noValueMakesATokenThatTheStoreCannotRead() {
    save(
        0,
        constant("small", "7"),
        constant("large", "9007199254740993"),
        constant("real", "1.5"),
        constant("nested", "{'@class':'java.io.File','list':[1,[true,null],{'n':5000000000}]}"),
        "{'claim':'authorities','from':'user','attribute':'authorities'}");

    for (String client : FORMATS) {
      String token = server.codeFlow(client, "buyer").access();
      assertThat(server.introspect(token))
          .containsEntry("small", 7)
          .containsEntry("large", "9007199254740993")
          .containsEntry("real", 1.5)
          .containsEntry(
              "nested", Map.of("list", List.of(1, List.of(true), Map.of("n", "5000000000"))))
          .containsEntry("authorities", List.of());
      server.revokeAsClient(client, token);
      assertThat(server.isActive(token)).isFalse();
    }
  }

  @Test
  void aParameterGetsInOnlyThroughItsListOrPattern() {
    save(
        0,
        "{'claim':'region','from':'parameter','parameter':'region','allowed':['eu','us']}",
        "{'claim':'tenant','from':'parameter','parameter':'tenant','pattern':'t-[0-9]+'}",
        "{'claim':'slow','from':'parameter','parameter':'slow','pattern':'(.*a){20}'}");

    for (String client : FORMATS) {
      Map<String, Object> asked =
          Map.of(
              "region",
              new String[] {"eu", "mars", "us"},
              "tenant",
              "t-12",
              "slow",
              "a".repeat(200) + "!");
      assertThat(server.introspect(server.clientCredentials(client, asked)))
          .containsEntry("region", List.of("eu", "us"))
          .containsEntry("tenant", "t-12")
          .doesNotContainKey("slow");
      assertThat(
              server.introspect(
                  server.clientCredentials(client, Map.of("region", "EU", "tenant", "t-12 admin"))))
          .doesNotContainKeys("region", "tenant");
    }
  }

  @Test
  void aDangerousRuleIsRefusedByNameAndNothingIsSaved() {
    Map<String, String> causes =
        new HashMap<>(
            Map.of(
                constant("@class", "'x'"),
                "starts with a letter",
                "{'claim':'a','from':'user','attribute':'passwordHash'}",
                "may hold a secret",
                "{'claim':'a','from':'parameter','parameter':'client_secret','pattern':'.*'}",
                "is a secret",
                "{'claim':'a','from':'parameter','parameter':'b'}",
                "allowed values or a pattern",
                "{'claim':'a','from':'parameter','parameter':'b','pattern':'('}",
                "not a regular expression",
                "{'claim':'a','from':'constant','value':1,'client':['x']}",
                "client is unknown",
                constant("a", "null"),
                "needs a value"));
    Stream.of("secretKey", "apiKey", "passwordSalt")
        .forEach(
            name ->
                causes.put(
                    "{'claim':'a','from':'user','attribute':'" + name + "'}", "may hold a secret"));
    Stream.of(
            "iss sub aud exp nbf iat jti scope client_id azp cnf act sid nonce auth_time acr amr active SUB"
                .split(" ", -1))
        .forEach(claim -> causes.put(constant(claim, "'x'"), claim + " is reserved"));

    causes.forEach(
        (rule, cause) ->
            assertThat((String) save(0, constant("fine", "1"), rule).get("reason"))
                .startsWith("Rule 2")
                .contains(cause));
    assertThat(TokensBean.snapshot()).contains("\"rulesVersion\":0");
  }

  @Test
  void aSaveMayBeRepeatedButMayNotOverwriteANewerVersion() {
    save(0, constant("a", "1"));
    assertThat(save(0, constant("a", "1")).get("applied")).isEqualTo(true);
    assertThat((String) save(0, constant("b", "2")).get("reason")).contains("at version 1, not 0");
    assertThat(server.introspect(server.clientCredentials(Server.JWT)))
        .containsKey("a")
        .doesNotContainKey("b");
  }

  @Test
  void personalClaimsAreMaskedUnderAnyNameUntilAskedFor() {
    save(
        0,
        constant("SSN", "'000-11'"),
        constant("birthday", "'000-22'"),
        constant("profile", "{'email':'000-33'}"),
        constant("plain", "'shown'"),
        "{'claim':'contact','from':'parameter','parameter':'email','pattern':'.*'}");
    String id = TokensBean.idOf(server.clientCredentials(Server.OPAQUE, Map.of("email", "000-44")));

    assertThat(TokensBean.text("Tokens", "claims", id))
        .contains("shown", "contact")
        .doesNotContain("000-11", "000-22", "000-33", "000-44");
    assertThat(TokensBean.text("Tokens", "reveal", id, "contact")).contains("000-44");
  }

  @Test
  void aClaimIsPersonalOnlyInTheTokensOfTheRuleThatMadeItSo() {
    save(0, "{'claim':'contact','from':'parameter','parameter':'email','pattern':'.*'}");
    String under =
        TokensBean.idOf(server.clientCredentials(Server.OPAQUE, Map.of("email", "000-44")));
    save(1, constant("contact", "'support'"));
    String after = TokensBean.idOf(server.clientCredentials(Server.OPAQUE));

    assertThat(TokensBean.text("Tokens", "claims", under))
        .contains("contact")
        .doesNotContain("000-44", "beandeck");
    assertThat(TokensBean.text("Tokens", "claims", after)).contains("support");
  }

  @Test
  void aPreviewShowsTheTokenWithoutSavingOrIssuing() {
    restart(OwnCustomizers.class);
    for (String client : FORMATS) {
      String request =
          "{'client':'%s','grant':'client_credentials','tokenType':'access','parameters':{'r':['eu']},'rules':[%s,%s]}"
              .formatted(
                  client,
                  "{'claim':'region','from':'parameter','parameter':'r','allowed':['eu']}",
                  "{'claim':'who','from':'user','attribute':'name'}");
      assertThat(TokensBean.text("ClaimRules", "preview", request.replace('\'', '"')))
          .contains(
              "kept",
              "{\"name\":\"region\",\"value\":\"\\\"eu\\\"\"",
              "[null,\"There is no signed-in user");
    }
    assertThat(TokensBean.snapshot()).contains("\"rulesVersion\":0", "\"issued\":0");
  }

  @Test
  void aGeneratorWithoutTheCustomizersAndASecondCustomizerAreBothReported() {
    new Server(store).clientCredentials(Server.OPAQUE);
    assertThat(TokensBean.snapshot()).contains("\"bypassed\":{\"jwt\":0,\"opaque\":1}");

    restart(OwnCustomizers.class, SecondCustomizer.class);
    assertThat(TokensBean.snapshot()).contains("\"ignoredCustomizers\":[\"jwt\"]");
  }

  private static String constant(String claim, String value) {
    return "{'claim':'%s','from':'constant','value':%s}".formatted(claim, value);
  }

  private static CompositeData save(int basedOn, String... rules) {
    String request = "{'basedOn':%s,'rules':[%s]}".formatted(basedOn, String.join(",", rules));
    return (CompositeData) TokensBean.invoke("ClaimRules", "save", request.replace('\'', '"'), "");
  }
}
