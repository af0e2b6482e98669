package dev.beandeck.connector.resource;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.oauth2.server.resource.authentication.JwtIssuerAuthenticationManagerResolver;
import org.springframework.security.oauth2.server.resource.authentication.JwtIssuerReactiveAuthenticationManagerResolver;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Whole resource servers on both of Spring's web stacks, asked over HTTP. */
@ParameterizedClass
@ValueSource(strings = {"servlet", "reactive"})
class WholeServersTest {

  private static final HttpClient HTTP = HttpClient.newHttpClient();

  @Parameter String stack;

  @Test
  void theFeedOfAnIssuerWithAPathIsFoundAndItsDecoderChecked() throws Exception {
    try (var issuers = new StandInIssuers();
        var server =
            start(
                Api.class,
                "spring.security.oauth2.resourceserver.jwt.issuer-uri="
                    + issuers.issuer("north"))) {
      String kept = issuers.issue("north");
      String revoked = issuers.issue("north");
      awaitStatus(server, revoked, 200);

      issuers.revoke("north", revoked);

      awaitStatus(server, revoked, 401);
      assertThat(ask(server, kept).statusCode()).isEqualTo(200);
    }
  }

  @Test
  void eachOfSeveralIssuersHasAListOfItsOwn() throws Exception {
    try (var issuers = new StandInIssuers();
        var server =
            start(
                stack.equals("servlet") ? ServletIssuers.class : ReactiveIssuers.class,
                "trusted="
                    + Stream.of("north", "south", "foreign")
                        .map(issuers::issuer)
                        .collect(joining(",")),
                "beandeck.revocations.max-staleness=3s",
                "beandeck.revocations.issuers[0].issuer=" + issuers.issuer("north"),
                "beandeck.revocations.issuers[1].issuer=" + issuers.issuer("south"))) {
      String revoked = issuers.issue("south");
      awaitStatus(server, revoked, 200);

      issuers.revoke("south", revoked);
      issuers.breakFeed("north");

      awaitStatus(server, revoked, 401);
      assertThat(ask(server, revoked).headers().firstValue("WWW-Authenticate").orElseThrow())
          .contains("has been revoked");
      awaitStatus(server, issuers.issue("north"), 401);
      awaitStatus(server, issuers.issue("south"), 200);
      assertThat(ask(server, issuers.issue("foreign")).statusCode()).isEqualTo(200);
    }
  }

  private ConfigurableApplicationContext start(Class<?> application, String... properties) {
    return new SpringApplicationBuilder(application)
        .properties(
            "spring.main.web-application-type=" + stack,
            "spring.main.banner-mode=off",
            "logging.level.root=warn",
            "server.address=127.0.0.1",
            "server.port=0",
            "server.shutdown=immediate",
            "beandeck.enabled=false",
            "beandeck.revocations.client-id=api",
            "beandeck.revocations.client-secret=secret")
        .properties(properties)
        .run();
  }

  private static void awaitStatus(ConfigurableApplicationContext server, String token, int status) {
    Awaitility.await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(ask(server, token).statusCode()).isEqualTo(status));
  }

  private static HttpResponse<String> ask(ConfigurableApplicationContext server, String token)
      throws IOException, InterruptedException {
    var orders =
        URI.create(
            "http://127.0.0.1:"
                + server.getEnvironment().getProperty("local.server.port")
                + "/orders");
    return HTTP.send(
        HttpRequest.newBuilder(orders).header("Authorization", "Bearer " + token).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  @RestController
  @EnableAutoConfiguration(
      excludeName = {
        "org.springframework.boot.autoconfigure.security.oauth2.server.servlet.OAuth2AuthorizationServerAutoConfiguration",
        "org.springframework.boot.autoconfigure.security.oauth2.server.servlet.OAuth2AuthorizationServerJwtAutoConfiguration"
      })
  static class Api {
    @GetMapping("/orders")
    String orders() {
      return "[]";
    }
  }

  @Import(Api.class)
  static class ServletIssuers {
    @Bean
    SecurityFilterChain security(HttpSecurity http, @Value("${trusted}") String[] trusted)
        throws Exception {
      var byIssuer = JwtIssuerAuthenticationManagerResolver.fromTrustedIssuers(trusted);
      return http.authorizeHttpRequests(all -> all.anyRequest().authenticated())
          .oauth2ResourceServer(server -> server.authenticationManagerResolver(byIssuer))
          .build();
    }
  }

  @Import(Api.class)
  @EnableWebFluxSecurity
  static class ReactiveIssuers {
    @Bean
    SecurityWebFilterChain security(
        ServerHttpSecurity http, @Value("${trusted}") String[] trusted) {
      var byIssuer = JwtIssuerReactiveAuthenticationManagerResolver.fromTrustedIssuers(trusted);
      return http.authorizeExchange(all -> all.anyExchange().authenticated())
          .oauth2ResourceServer(server -> server.authenticationManagerResolver(byIssuer))
          .build();
    }
  }
}
