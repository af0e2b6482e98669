package dev.beandeck.connector.resource;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;

/**
 * Where the revocation feed is, and how far to trust an old copy of it.
 *
 * @param name how the console shows this server; by default the application's, with host and port
 * @param issuers the feed of each, for a server that trusts several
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
    @DefaultValue("true") boolean failClosed,
    @DefaultValue List<Issuer> issuers) {

  /** All but the issuer itself have defaults. */
  record Issuer(String issuer, URI url, String clientId, String clientSecret) {
    @Override
    public String toString() {
      return issuer;
    }
  }

  private static final String SPRING = "spring.security.oauth2.resourceserver.";

  FeedProperties {
    if (maxStaleness.toSeconds() < 3) {
      throw new IllegalArgumentException("beandeck.revocations.max-staleness must be at least 3s");
    }
  }

  /** Fills in what Spring Boot's own settings already say. */
  List<Feed> feeds(Environment spring) {
    String springIssuer = spring.getProperty(SPRING + "jwt.issuer-uri");
    List<Feed> feeds = new ArrayList<>();
    for (int index = 0; index < issuers.size(); index++) {
      Issuer each = issuers.get(index);
      String prefix = "issuers[" + index + "].";
      feeds.add(feed(required(each.issuer(), prefix + "issuer"), each, prefix, spring));
    }
    if (issuers.isEmpty() || url != null) {
      feeds.add(feed(null, new Issuer(springIssuer, url, null, null), "", spring));
    } else if (springIssuer != null
        && issuers.stream().noneMatch(each -> springIssuer.equals(each.issuer()))) {
      feeds.add(feed(springIssuer, new Issuer(springIssuer, null, null, null), "", spring));
    }
    return feeds;
  }

  private Feed feed(String forIssuer, Issuer given, String prefix, Environment spring) {
    URI address =
        given.url() != null || given.issuer() == null
            ? given.url()
            : URI.create(given.issuer().replaceAll("/$", "") + "/oauth2/revocations");
    return new Feed(
        forIssuer,
        required(address, prefix + "url"),
        required(
            firstOf(
                given.clientId(), clientId, spring.getProperty(SPRING + "opaquetoken.client-id")),
            prefix + "client-id"),
        required(
            firstOf(
                given.clientSecret(),
                clientSecret,
                spring.getProperty(SPRING + "opaquetoken.client-secret")),
            prefix + "client-secret"),
        name != null ? name : defaultName(spring),
        maxStaleness);
  }

  /** Without the secret. */
  @Override
  public String toString() {
    return "beandeck.revocations";
  }

  private static String firstOf(String... values) {
    return Stream.of(values).filter(Objects::nonNull).findFirst().orElse(null);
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
