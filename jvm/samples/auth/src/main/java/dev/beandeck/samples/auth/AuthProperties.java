package dev.beandeck.samples.auth;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** Set through AUTH_DIRECTORY_URL, AUTH_REDIRECT_URI, AUTH_CLIENTS_0_ID and so on. */
@ConfigurationProperties("auth")
record AuthProperties(URI directoryUrl, String redirectUri, List<Client> clients) {

  AuthProperties {
    Objects.requireNonNull(directoryUrl, "AUTH_DIRECTORY_URL is not set");
    Objects.requireNonNull(redirectUri, "AUTH_REDIRECT_URI is not set");
    Objects.requireNonNull(clients, "AUTH_CLIENTS_0_ID and AUTH_CLIENTS_0_SECRET are not set");
  }

  record Client(
      String id,
      String secret,
      String redirect,
      @DefaultValue("jwt") Format format,
      @DefaultValue("false") boolean consent,
      @DefaultValue("5m") Duration accessTokenLifetime,
      @DefaultValue("1h") Duration refreshTokenLifetime) {}

  enum Format {
    JWT,
    OPAQUE
  }
}
