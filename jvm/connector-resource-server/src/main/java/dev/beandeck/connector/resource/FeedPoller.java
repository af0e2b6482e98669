package dev.beandeck.connector.resource;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.util.JSONObjectUtils;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.text.ParseException;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Long-polls the authorization server's revocation feed. */
final class FeedPoller implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(FeedPoller.class.getName());
  private static final Duration MAX_WAIT = Duration.ofSeconds(10);
  private static final Duration NETWORK_TIMEOUT = Duration.ofSeconds(5);
  private static final long RETRY_MS = 500;
  private static final int HASH_LENGTH = 32;

  private final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .connectTimeout(NETWORK_TIMEOUT)
          .build();
  private final Thread thread = new Thread(this::poll, "beandeck-revocations");
  private final Feed feed;
  private final RevocationList list;
  private String cursor = "";

  FeedPoller(RevocationList list) {
    this.feed = list.feed();
    this.list = list;
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void poll() {
    // A third of the limit, so that one lost answer does not make the list stale.
    long wait = Math.min(MAX_WAIT.toSeconds(), feed.maxStaleness().toSeconds() / 3);
    boolean failing = false;
    try {
      while (true) {
        Optional<String> failure = read(failing ? 0 : wait);
        list.attempted();
        if (failure.isPresent() != failing) {
          LOG.log(
              failing ? Level.INFO : Level.WARNING,
              failure
                  .map(cause -> "Cannot read " + feed + ": " + cause)
                  .orElse("Reading " + feed + " again"));
        }
        failing = failure.isPresent();
        if (failing) {
          Thread.sleep(RETRY_MS);
        }
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns the cause of a failure. */
  private Optional<String> read(long waitSeconds) throws InterruptedException {
    CompletableFuture<HttpResponse<String>> exchange =
        http.sendAsync(request(waitSeconds), HttpResponse.BodyHandlers.ofString());
    try {
      // The request's own timeout would end with the headers, and leave a stalled body for ever.
      HttpResponse<String> response =
          exchange.get(waitSeconds + NETWORK_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
      if (response.statusCode() != 200) {
        return Optional.of(
            response.statusCode() == 401
                ? "the client id or secret was rejected"
                : "it returned HTTP " + response.statusCode());
      }
      accept(JSONObjectUtils.parse(response.body()));
      return Optional.empty();
    } catch (ExecutionException failure) {
      return Optional.of(String.valueOf(failure.getCause()));
    } catch (TimeoutException silent) {
      return Optional.of("the request timed out");
    } catch (ParseException | RuntimeException malformed) {
      return Optional.of("the response is not a revocation list");
    } finally {
      exchange.cancel(true);
    }
  }

  private HttpRequest request(long waitSeconds) {
    String query =
        "?grouped=true&cursor=%s&wait=%s&name=%s"
            .formatted(encode(cursor), waitSeconds, encode(feed.name()));
    String credentials = encode(feed.clientId()) + ":" + encode(feed.clientSecret());
    return HttpRequest.newBuilder(URI.create(feed.url() + query))
        .header(
            "Authorization",
            "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)))
        .build();
  }

  private void accept(Map<String, Object> page) throws ParseException {
    String next = Objects.requireNonNull(JSONObjectUtils.getString(page, "cursor"));
    for (Object item : JSONObjectUtils.getJSONArray(page, "revoked")) {
      Map<?, ?> entry = (Map<?, ?>) item;
      Long expiry = entry.get("exp") instanceof Number exp ? exp.longValue() : Long.MAX_VALUE;
      // A server that does not group has one hash in each entry.
      String hashes = (String) entry.get(entry.containsKey("hashes") ? "hashes" : "hash");
      for (int at = 0; at < hashes.length(); at += HASH_LENGTH) {
        list.deny(hashes.substring(at, at + HASH_LENGTH), expiry);
      }
    }
    list.confirmCurrent();
    cursor = next;
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
