package dev.beandeck.connector.oauth.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.Optional;
import org.springframework.util.StringUtils;

/**
 * A client's id and secret from an {@code Authorization} header, form-encoded as RFC 6749 has it.
 */
public record BasicCredentials(String client, String secret) {
  private static final String SCHEME = "Basic ";

  public static Optional<BasicCredentials> of(HttpServletRequest request) {
    String header = request.getHeader("Authorization");
    if (!StringUtils.startsWithIgnoreCase(header, SCHEME)) {
      return Optional.empty();
    }
    try {
      String[] parts =
          new String(Base64.getDecoder().decode(header.substring(SCHEME.length()).strip()), UTF_8)
              .split(":", 2);
      return parts.length == 2 && parts[0].indexOf('\0') < 0
          ? Optional.of(
              new BasicCredentials(
                  URLDecoder.decode(parts[0], UTF_8), URLDecoder.decode(parts[1], UTF_8)))
          : Optional.empty();
    } catch (IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }

  @Override
  public String toString() {
    return client;
  }
}
