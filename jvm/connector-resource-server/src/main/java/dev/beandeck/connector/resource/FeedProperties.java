package dev.beandeck.connector.resource;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;

/**
 * Where the revocation feed is, and how far to trust an old copy of it.
 *
 * @param name how the console shows this server; by default the application's, with host and port
 * @param maxStaleness how long the feed may be unreachable before the list counts as stale
 * @param failClosed whether every JWT is rejected while the list is stale
 */
@ConfigurationProperties("beandeck.revocations")
record FeedProperties(
    URI url,
    String clientId,
    String clientSecret,
    String name,
    @DefaultValue("30s") Duration maxStaleness,
    @DefaultValue("true") boolean failClosed) {
  private static final String SPRING = "spring.security.oauth2.resourceserver.";

  FeedProperties {
    if (maxStaleness.toSeconds() < 3) {
      throw new IllegalArgumentException("beandeck.revocations.max-staleness must be at least 3s");
    }
  }

  /** Fills in what Spring Boot's own settings already say. */
  FeedProperties completedFrom(Environment spring) {
    String issuer = spring.getProperty(SPRING + "jwt.issuer-uri");
    URI feed =
        url != null || issuer == null
            ? url
            : URI.create(issuer.replaceAll("/$", "") + "/oauth2/revocations");
    return new FeedProperties(
        required(feed, "url"),
        required(
            clientId != null ? clientId : spring.getProperty(SPRING + "opaquetoken.client-id"),
            "client-id"),
        required(
            clientSecret != null
                ? clientSecret
                : spring.getProperty(SPRING + "opaquetoken.client-secret"),
            "client-secret"),
        name != null ? name : defaultName(spring),
        maxStaleness,
        failClosed);
  }

  @Override
  public String toString() {
    return "the revocation feed at " + url;
  }

  /** Starting without the feed would accept revoked tokens and say nothing. */
  private static <T> T required(T value, String property) {
    if (value == null) {
      throw new IllegalStateException(
          "Set beandeck.revocations."
              + property
              + ", or beandeck.revocations.enabled=false to accept revoked JWTs.");
    }
    return value;
  }

  private static String defaultName(Environment spring) {
    String host;
    try {
      host = InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException nameless) {
      host = "unknown";
    }
    String name =
        "%s@%s:%s"
            .formatted(
                spring.getProperty("spring.application.name", "application"),
                host,
                spring.getProperty("server.port", "8080"));
    return name.substring(Math.max(0, name.length() - 100));
  }
}
