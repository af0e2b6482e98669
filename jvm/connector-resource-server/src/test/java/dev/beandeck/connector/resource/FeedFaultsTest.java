package dev.beandeck.connector.resource;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.security.oauth2.jwt.JwtClaimsSet;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtEncoderParameters;
import org.springframework.security.oauth2.jwt.JwtValidationException;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.oauth2.jwt.NimbusJwtEncoder;

/** The feed's faults, from a stand-in. The real feed is followed in the browser tests. */
class FeedFaultsTest {
  private static final NimbusJwtEncoder ENCODER;
  private static final RSAKey KEY;

  static {
    try {
      KEY = new RSAKeyGenerator(2048).generate();
      ENCODER = new NimbusJwtEncoder(new ImmutableJWKSet<>(new JWKSet(KEY)));
    } catch (JOSEException failure) {
      throw new AssertionError(failure);
    }
  }

  private final String good = jwt("good");
  private final String revoked = jwt("revoked");
  private volatile String answer = page(revoked);
  private HttpServer feed;
  private ApplicationContextRunner server;

  @BeforeEach
  void start() throws Exception {
    feed = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    feed.createContext(
        "/oauth2/revocations",
        exchange -> {
          // Stands in for the long poll, without which the client would spin.
          LockSupport.parkNanos(20_000_000);
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write(answer.getBytes(UTF_8));
          exchange.close();
        });
    feed.start();
    var decoder = NimbusJwtDecoder.withPublicKey(KEY.toRSAPublicKey()).build();
    server =
        new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(BeandeckResourceServerAutoConfiguration.class))
            .withBean(JwtDecoder.class, () -> decoder)
            .withPropertyValues(
                "spring.security.oauth2.resourceserver.jwt.issuer-uri=http://127.0.0.1:"
                    + feed.getAddress().getPort(),
                "beandeck.revocations.client-id=api");
  }

  @AfterEach
  void stop() {
    feed.stop(0);
  }

  @Test
  void aRevokedTokenIsRejectedHoweverItsSignatureIsSpelt() throws Exception {
    String respelt = revoked + "==";
    NimbusJwtDecoder.withPublicKey(KEY.toRSAPublicKey()).build().decode(respelt);

    withSecret()
        .run(
            context -> {
              JwtDecoder decoder = context.getBean(JwtDecoder.class);
              await(decoder, "accepted");
              assertThat(Stream.of(good, revoked, respelt).map(token -> verdict(decoder, token)))
                  .containsExactly(
                      "accepted", "The token has been revoked", "The token has been revoked");
            });
  }

  @Test
  void aStaleListRejectsAllUntilTheFeedIsBackAndForgetsNoRevocation() {
    withSecret()
        .withPropertyValues("beandeck.revocations.max-staleness=3s")
        .run(
            context -> {
              JwtDecoder decoder = context.getBean(JwtDecoder.class);
              await(decoder, "accepted");
              answer = "<html>Please sign in</html>";
              await(decoder, "The list of revoked tokens is out of date");

              answer = "{\"cursor\":\"another-ledger.0\",\"revoked\":[]}";
              await(decoder, "accepted");
              assertThat(verdict(decoder, revoked)).isEqualTo("The token has been revoked");
            });
  }

  @Test
  void everyHashOfAGroupCountsAndAGroupThatIsCutOffIsNoList() {
    answer = page(revoked).replace("\"hash\":\"", "\"hashes\":\"" + "0".repeat(64));
    withSecret()
        .run(
            context -> {
              JwtDecoder decoder = context.getBean(JwtDecoder.class);
              await(decoder, "accepted");
              assertThat(verdict(decoder, revoked)).isEqualTo("The token has been revoked");
            });
    answer = page(revoked).replace("\"hash\":\"", "\"hashes\":\"0");
    withSecret()
        .run(
            context ->
                assertThat(verdict(context.getBean(JwtDecoder.class), good))
                    .contains("out of date"));
  }

  @Test
  void withoutAFirstListItFailsClosedUnlessToldOtherwise() {
    answer = "{}";
    withSecret()
        .run(
            context ->
                assertThat(verdict(context.getBean(JwtDecoder.class), good))
                    .contains("out of date"));
    withSecret()
        .withPropertyValues("beandeck.revocations.fail-closed=false")
        .run(
            context ->
                assertThat(verdict(context.getBean(JwtDecoder.class), good)).isEqualTo("accepted"));
  }

  @Test
  void theFeedIsFollowedUnderLazyInitializationToo() {
    withSecret()
        .withInitializer(
            context ->
                context.addBeanFactoryPostProcessor(
                    new LazyInitializationBeanFactoryPostProcessor()))
        .run(context -> await(context.getBean(JwtDecoder.class), "accepted"));
  }

  @Test
  void aMissingSettingStopsTheStartAndIsNamed() {
    server.run(
        context ->
            assertThat(context)
                .getFailure()
                .hasMessageContaining("beandeck.revocations.client-secret"));
  }

  private ApplicationContextRunner withSecret() {
    return server.withPropertyValues("beandeck.revocations.client-secret=secret");
  }

  private void await(JwtDecoder decoder, String expected) {
    Awaitility.await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(verdict(decoder, good)).isEqualTo(expected));
  }

  private static String verdict(JwtDecoder decoder, String token) {
    try {
      decoder.decode(token);
      return "accepted";
    } catch (JwtValidationException rejected) {
      return rejected.getMessage();
    }
  }

  private static String jwt(String subject) {
    return ENCODER
        .encode(JwtEncoderParameters.from(JwtClaimsSet.builder().subject(subject).build()))
        .getTokenValue();
  }

  private static String page(String token) {
    try {
      byte[] hash =
          MessageDigest.getInstance("SHA-256")
              .digest(token.substring(0, token.lastIndexOf('.')).getBytes(UTF_8));
      return "{\"cursor\":\"ledger.1\",\"revoked\":[{\"hash\":\"%s\",\"exp\":%s}]}"
          .formatted(HexFormat.of().formatHex(hash, 0, 16), Instant.now().getEpochSecond() - 30);
    } catch (NoSuchAlgorithmException failure) {
      throw new AssertionError(failure);
    }
  }
}
