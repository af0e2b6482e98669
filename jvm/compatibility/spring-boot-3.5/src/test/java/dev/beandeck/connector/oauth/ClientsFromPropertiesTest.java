package dev.beandeck.connector.oauth;

import static dev.beandeck.connector.oauth.TokensBean.idOf;
import static dev.beandeck.connector.oauth.TokensBean.revoke;
import static dev.beandeck.connector.oauth.TokensBean.search;
import static dev.beandeck.connector.oauth.TokensBean.statusOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.util.JSONObjectUtils;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.security.Principal;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** An authorization server and a resource server that are set up by properties alone, over HTTP. */
class ClientsFromPropertiesTest {
  private static final String AUTHORIZE = "/oauth2/authorize?response_type=code&client_id=shop";

  private static ConfigurableApplicationContext authorizationServer;
  private static ConfigurableApplicationContext resourceServer;

  private final HttpClient client = HttpClient.newHttpClient();
  private final HttpClient browser =
      HttpClient.newBuilder().cookieHandler(new CookieManager()).build();

  @EnableAutoConfiguration
  @RestController
  static class Application {
    @GetMapping("/me")
    String me(Principal principal) {
      return principal.getName();
    }
  }

  @BeforeAll
  static void start(@TempDir Path rules) {
    authorizationServer = run("authorization-server", "beandeck.tokens.rules-directory=" + rules);
    resourceServer =
        run(
            "resource-server",
            "spring.security.oauth2.resourceserver.jwt.issuer-uri=" + urlOf(authorizationServer));
  }

  @AfterAll
  static void stop() {
    resourceServer.close();
    authorizationServer.close();
  }

  @Test
  void aTokenIsIssuedListedAndRevokedOnBothServers() throws Exception {
    String token = (String) requestToken("grant_type=client_credentials").get("access_token");
    assertThat(search("client=shop")).extracting(listed -> listed.get("id")).contains(idOf(token));
    assertThat(TokensBean.text("Accounts", "clients", "")).contains("\"client\":\"shop\"");
    assertThat(introspect(token)).containsEntry("active", true);
    assertThat(callApi(token).body()).isEqualTo("shop");

    assertThat(revoke("id=" + idOf(token)).get("affected")).isEqualTo(1L);

    assertThat(statusOf(token)).isEqualTo("revoked");
    assertThat(introspect(token)).containsEntry("active", false);
    await().until(() -> callApi(token).statusCode() == 401);
    assertThat(callApi(token).headers().firstValue("WWW-Authenticate").orElseThrow())
        .contains("The token has been revoked");
  }

  @Test
  void aUserGetsTheRulesClaimsAndLosesTokensAndSessionOnRevocation() throws Exception {
    String rules =
        """
        {"basedOn":0,"rules":[{"claim":"who","from":"user","attribute":"username"}]}\
        """;
    TokensBean.invoke("ClaimRules", "save", rules, "");
    signIn();
    String code = firstGroup("code=([^&]+)", redirectOf(AUTHORIZE));
    Map<String, Object> tokens = requestToken("grant_type=authorization_code&code=" + code);
    assertThat(introspect((String) tokens.get("access_token"))).containsEntry("who", "buyer");
    assertThat(TokensBean.text("Accounts", "user", "buyer")).contains("signedInAt");

    assertThat(revoke("user=buyer&sessions=true").get("applied")).isEqualTo(true);

    assertThat(
            requestToken("grant_type=refresh_token&refresh_token=" + tokens.get("refresh_token")))
        .containsEntry("error", "invalid_grant");
    assertThat(redirectOf(AUTHORIZE)).contains("/login");
  }

  private void signIn() throws Exception {
    String page = browser.send(request("/login").build(), BodyHandlers.ofString()).body();
    String csrf = firstGroup("name=\"_csrf\"[^>]* value=\"([^\"]+)\"", page);
    var form = post("/login", "username=buyer&password=password&_csrf=" + csrf);
    browser.send(form.build(), BodyHandlers.discarding());
  }

  private String redirectOf(String path) throws Exception {
    var request = request(path).header("Accept", "text/html").build();
    var response = browser.send(request, BodyHandlers.discarding());
    return response.headers().firstValue("Location").orElseThrow();
  }

  private Map<String, Object> requestToken(String form) throws Exception {
    return postAsClient("/oauth2/token", form);
  }

  private Map<String, Object> introspect(String token) throws Exception {
    return postAsClient("/oauth2/introspect", "token=" + token);
  }

  private Map<String, Object> postAsClient(String path, String form) throws Exception {
    String credentials = Base64.getEncoder().encodeToString("shop:secret".getBytes(UTF_8));
    var request = post(path, form).header("Authorization", "Basic " + credentials).build();
    return JSONObjectUtils.parse(client.send(request, BodyHandlers.ofString()).body());
  }

  private HttpResponse<String> callApi(String token) throws Exception {
    var request = HttpRequest.newBuilder(URI.create(urlOf(resourceServer) + "/me"));
    return client.send(
        request.header("Authorization", "Bearer " + token).build(), BodyHandlers.ofString());
  }

  private static HttpRequest.Builder post(String path, String form) {
    return request(path)
        .header("Content-Type", "application/x-www-form-urlencoded")
        .POST(BodyPublishers.ofString(form));
  }

  private static HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(urlOf(authorizationServer) + path));
  }

  private static String firstGroup(String pattern, String text) {
    var matcher = Pattern.compile(pattern).matcher(text);
    assertThat(matcher.find()).as("%s in %s", pattern, text).isTrue();
    return matcher.group(1);
  }

  private static ConfigurableApplicationContext run(String name, String property) {
    return new SpringApplicationBuilder(Application.class)
        .properties("spring.config.name=" + name, property)
        .run();
  }

  private static String urlOf(ConfigurableApplicationContext server) {
    return "http://127.0.0.1:" + server.getEnvironment().getProperty("local.server.port");
  }
}
