package dev.beandeck.connector.oauth.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.ledger.Hashes;
import dev.beandeck.connector.oauth.support.Issuers;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.FilterChain;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;
import org.springframework.web.filter.OncePerRequestFilter;

/**
 * Serves the feed to any client with a secret, as the server does introspection. It runs before
 * Spring Security's filters, so that the application's own rules need no line for it.
 */
public final class FeedEndpoint extends OncePerRequestFilter {
  private static final String PATH = "/oauth2/revocations";
  private static final int MAX_WAIT_SECONDS = 30;
  private static final int MAX_NAME_LENGTH = 100;

  private final RevocationFeed feed;
  private final RegisteredClientRepository clients;
  private final PasswordEncoder secrets;
  private final AuthorizationServerSettings settings;

  /** A password hash is slow on purpose, and every revocation makes all subscribers reconnect. */
  private final Map<String, String> verified = new ConcurrentHashMap<>();

  public FeedEndpoint(
      RevocationFeed feed,
      RegisteredClientRepository clients,
      PasswordEncoder secrets,
      AuthorizationServerSettings settings) {
    this.settings = settings;
    this.feed = feed;
    this.clients = clients;
    this.secrets = secrets;
  }

  /** An issuer may have a path, and a server may have several issuers. Each gets the same list. */
  @Override
  protected boolean shouldNotFilter(HttpServletRequest request) {
    return !request.getMethod().equals("GET") || !request.getRequestURI().endsWith(PATH);
  }

  @Override
  protected void doFilterInternal(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException {
    try {
      Optional<BasicCredentials> caller =
          Issuers.within(
              issuerOf(request),
              settings,
              () -> BasicCredentials.of(request).filter(this::isValid));
      String wait = parameter(request, "wait", "0");
      String name = parameter(request, "name", request.getRemoteAddr());
      if (caller.isEmpty()) {
        response.setHeader("WWW-Authenticate", "Basic");
        send(
            response,
            401,
            error("invalid_client", "Send a client's id and secret with HTTP Basic."));
      } else if (!wait.matches("\\d{1,9}")
          || name.length() > MAX_NAME_LENGTH
          || name.chars().anyMatch(Character::isISOControl)) {
        send(
            response,
            400,
            error(
                "invalid_request",
                "wait is a number of seconds, and name has at most 100 printable characters."));
      } else {
        Duration maxWait = Duration.ofSeconds(Math.min(Integer.parseInt(wait), MAX_WAIT_SECONDS));
        boolean grouped = parameter(request, "grouped", "").equals("true");
        FeedFormat format = grouped ? FeedFormat.GROUPED : FeedFormat.ONE_BY_ONE;
        sendWhenReady(
            request,
            response,
            feed.after(
                parameter(request, "cursor", ""), format, maxWait, name, caller.get().client()));
      }
    } catch (RuntimeException failure) {
      send(response, 503, unavailable());
    }
  }

  /** A waiting request holds no thread. */
  private static void sendWhenReady(
      HttpServletRequest request, HttpServletResponse response, CompletableFuture<String> page)
      throws IOException {
    if (page.isDone() && !page.isCompletedExceptionally()) {
      send(response, 200, page.join());
      return;
    }
    AsyncContext parked = request.startAsync();
    parked.setTimeout(TimeUnit.SECONDS.toMillis(2L * MAX_WAIT_SECONDS));
    var unused =
        page.whenComplete(
            (json, failure) ->
                parked.start(
                    () -> {
                      try {
                        send(
                            response,
                            failure == null ? 200 : 503,
                            failure == null ? json : unavailable());
                      } catch (IOException hungUp) {
                        // It will ask again with the same cursor.
                      } finally {
                        parked.complete();
                      }
                    }));
  }

  private String issuerOf(HttpServletRequest request) {
    String url = request.getRequestURL().toString();
    return Objects.requireNonNullElse(
        settings.getIssuer(), url.substring(0, url.length() - PATH.length()));
  }

  private boolean isValid(BasicCredentials credentials) {
    RegisteredClient client =
        credentials.client().isBlank() ? null : clients.findByClientId(credentials.client());
    if (client == null
        || client.getClientSecret() == null
        || (client.getClientSecretExpiresAt() != null
            && client.getClientSecretExpiresAt().isBefore(Instant.now()))) {
      return false;
    }
    String proof = Hashes.of(client.getClientSecret() + " " + credentials.secret());
    boolean valid =
        proof.equals(verified.get(client.getId()))
            || secrets.matches(credentials.secret(), client.getClientSecret());
    if (valid) {
      verified.put(client.getId(), proof);
    }
    return valid;
  }

  private static String parameter(HttpServletRequest request, String name, String otherwise) {
    return Objects.requireNonNullElse(request.getParameter(name), otherwise);
  }

  private static String unavailable() {
    return error("temporarily_unavailable", "The token ledger cannot be read.");
  }

  private static String error(String code, String description) {
    return new JsonObject().put("error", code).put("error_description", description).toJson();
  }

  private static void send(HttpServletResponse response, int status, String json)
      throws IOException {
    response.setStatus(status);
    response.setContentType("application/json");
    response.setHeader("Cache-Control", "no-store");
    response.getOutputStream().write(json.getBytes(UTF_8));
  }
}
