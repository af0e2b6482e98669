package dev.beandeck.connector.resource;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.springframework.security.oauth2.jwt.JwtClaimsSet;
import org.springframework.security.oauth2.jwt.JwtEncoderParameters;
import org.springframework.security.oauth2.jwt.NimbusJwtEncoder;

/** Any number of issuers under paths of one server. Each has metadata, the key and a feed. */
final class StandInIssuers implements AutoCloseable {

  private final RSAKey key = new RSAKeyGenerator(2048).generate();
  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final Map<String, String> revokedHashes = new ConcurrentHashMap<>();
  private final Set<String> failingFeeds = ConcurrentHashMap.newKeySet();

  StandInIssuers() throws IOException, JOSEException {
    server.createContext("/", this::answer);
    server.start();
  }

  String issuer(String name) {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/" + name;
  }

  String issue(String name) {
    var claims =
        JwtClaimsSet.builder().issuer(issuer(name)).subject(UUID.randomUUID().toString()).build();
    return new NimbusJwtEncoder(new ImmutableJWKSet<>(new JWKSet(key)))
        .encode(JwtEncoderParameters.from(claims))
        .getTokenValue();
  }

  void revoke(String name, String jwt) throws NoSuchAlgorithmException {
    byte[] hash =
        MessageDigest.getInstance("SHA-256")
            .digest(jwt.substring(0, jwt.lastIndexOf('.')).getBytes(UTF_8));
    revokedHashes.merge(name, HexFormat.of().formatHex(hash, 0, 16), String::concat);
  }

  void breakFeed(String name) {
    failingFeeds.add(name);
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    String name = path.split("/", -1)[1];
    String body;
    if (path.endsWith("/oauth2/revocations")) {
      // Stands in for the long poll, without which the client would spin.
      LockSupport.parkNanos(20_000_000);
      body =
          failingFeeds.contains(name)
              ? "{}"
              : "{'cursor':'c','revoked':[{'hashes':'%s'}]}"
                  .formatted(revokedHashes.getOrDefault(name, ""));
    } else if (path.endsWith("/jwks")) {
      body = new JWKSet(key).toString();
    } else {
      body = "{'issuer':'%1$s','jwks_uri':'%1$s/jwks'}".formatted(issuer(name));
    }
    exchange.getResponseHeaders().set("Content-Type", "application/json");
    exchange.sendResponseHeaders(200, 0);
    exchange.getResponseBody().write(body.replace('\'', '"').getBytes(UTF_8));
    exchange.close();
  }
}
