package dev.beandeck.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.beandeck.connector.boot.BeandeckAutoConfiguration;
import dev.beandeck.connector.oauth.BeandeckOAuthAutoConfiguration;
import dev.beandeck.connector.resource.BeandeckResourceServerAutoConfiguration;
import dev.beandeck.connector.resource.RevokedTokens;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import javax.management.openmbean.CompositeData;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.InMemoryRegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;

/** Each released Spring property still has its effect. The names in here must never change. */
class SpringPropertiesTest {
  private static final RegisteredClient CLIENT =
      RegisteredClient.withId("1")
          .clientId("service")
          .authorizationGrantType(AuthorizationGrantType.CLIENT_CREDENTIALS)
          .build();

  private final CompletableFuture<String> firstRequest = new CompletableFuture<>();
  private HttpServer unavailable;
  private String url;

  @TempDir Path folder;

  @BeforeEach
  void startAServerThatOnlyListens() throws IOException {
    unavailable = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    unavailable.createContext(
        "/",
        exchange -> {
          firstRequest.complete(
              String.join(
                  " ",
                  exchange.getRequestURI().toString(),
                  exchange.getRequestHeaders().getFirst("Authorization"),
                  new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
          exchange.sendResponseHeaders(503, -1);
          exchange.close();
        });
    unavailable.start();
    url = "http://127.0.0.1:" + unavailable.getAddress().getPort();
  }

  @AfterEach
  void stopTheServer() {
    unavailable.stop(0);
  }

  @Test
  void registration() throws IOException {
    Path ca = Files.writeString(folder.resolve("ca.pem"), "the authority");
    application(BeandeckAutoConfiguration.class)
        .withPropertyValues(
            "beandeck.registration.console=" + url,
            "beandeck.registration.token=registrar-token",
            "beandeck.registration.app=billing",
            "beandeck.registration.node=one",
            "beandeck.registration.jolokia.url=https://one.example.test/jolokia",
            "beandeck.registration.jolokia.user=agent-user",
            "beandeck.registration.jolokia.password=agent-password",
            "beandeck.registration.jolokia.token=agent-token",
            "beandeck.registration.jolokia.ca=" + ca,
            "beandeck.registration.jolokia.server-name=billing.example.test")
        .run(
            context ->
                assertThat(firstRequest.get(20, SECONDS))
                    .startsWith("/api/v1/apps/billing/registrations Bearer registrar-token ")
                    .contains(
                        "\"node\":\"one\"",
                        "\"url\":\"https://one.example.test/jolokia\"",
                        "\"user\":\"agent-user\"",
                        "\"password\":\"agent-password\"",
                        "\"token\":\"agent-token\"",
                        "\"ca\":\"the authority\"",
                        "\"serverName\":\"billing.example.test\""));
  }

  @Test
  void tokens() {
    authorizationServer()
        .withPropertyValues(
            "beandeck.tokens.retention=90m",
            "beandeck.tokens.memory-capacity=1",
            "beandeck.tokens.personal-claims=birthday,phone")
        .run(
            context -> {
              var store = context.getBean(OAuth2AuthorizationService.class);
              store.save(authorization("first"));
              store.save(authorization("second"));
              var page = (CompositeData) Beans.invoke("type=Tokens", "search", "");
              var tokens = (CompositeData[]) page.get("tokens");
              Beans.invoke("type=ClaimRules", "save", "{\"basedOn\":0,\"rules\":[]}", "");

              assertThat(Beans.snapshot("type=Tokens")).contains("\"retentionMs\":5400000");
              assertThat(tokens).hasSize(1);
              assertThat(
                      (String) Beans.invoke("type=Tokens", "claims", (String) tokens[0].get("id")))
                  .contains("gold", "phone")
                  .doesNotContain("555-0100");
              assertThat(folder).isNotEmptyDirectory();
            });
  }

  @Test
  void revocations() {
    var resourceServer =
        application(BeandeckResourceServerAutoConfiguration.class)
            .withPropertyValues(
                "beandeck.revocations.url=" + url + "/feed",
                "beandeck.revocations.client-id=orders",
                "beandeck.revocations.client-secret=secret",
                "beandeck.revocations.name=orders-1",
                "beandeck.revocations.fail-closed=false");
    Jwt jwt = Jwt.withTokenValue("a.b.c").header("alg", "RS256").subject("buyer").build();
    String credentials = Base64.getEncoder().encodeToString("orders:secret".getBytes(UTF_8));

    resourceServer.run(
        context -> {
          assertThat(firstRequest.get(20, SECONDS))
              .contains("/feed?", "name=orders-1", "Basic " + credentials);
          assertThat(context.getBean(RevokedTokens.class).validate(jwt).hasErrors()).isFalse();
        });
    resourceServer
        .withPropertyValues("beandeck.revocations.max-staleness=1s")
        .run(context -> assertThat(context).getFailure().hasStackTraceContaining("at least 3s"));
    resourceServer
        .withPropertyValues("beandeck.revocations.enabled=false")
        .run(context -> assertThat(context).doesNotHaveBean(RevokedTokens.class));
  }

  @Test
  void enabled() {
    authorizationServer()
        .withConfiguration(AutoConfigurations.of(BeandeckAutoConfiguration.class))
        .withPropertyValues("beandeck.enabled=false")
        .run(
            context ->
                assertThat(context)
                    .doesNotHaveBean(BeandeckAutoConfiguration.class)
                    .doesNotHaveBean(BeandeckOAuthAutoConfiguration.class));
  }

  private ApplicationContextRunner authorizationServer() {
    return application(BeandeckOAuthAutoConfiguration.class)
        .withPropertyValues("beandeck.tokens.rules-directory=" + folder)
        .withBean(
            RegisteredClientRepository.class, () -> new InMemoryRegisteredClientRepository(CLIENT));
  }

  private static ApplicationContextRunner application(Class<?> autoConfiguration) {
    return new ApplicationContextRunner()
        .withConfiguration(AutoConfigurations.of(autoConfiguration));
  }

  private static OAuth2Authorization authorization(String value) {
    Instant now = Instant.now();
    var token =
        new OAuth2AccessToken(OAuth2AccessToken.TokenType.BEARER, value, now, now.plusSeconds(300));
    Map<String, Object> claims = Map.of("tier", "gold", "phone", "555-0100");
    return OAuth2Authorization.withRegisteredClient(CLIENT)
        .principalName("buyer")
        .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
        .token(
            token, metadata -> metadata.put(OAuth2Authorization.Token.CLAIMS_METADATA_NAME, claims))
        .build();
  }
}
