package dev.beandeck.connector.boot;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.discovery.Threads;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.env.Environment;

/**
 * Tells the console where this JVM's agent is, and goes on doing so, which brings back a node that
 * was retired. Even the properties are read on its own thread, so that no mistake in them and no
 * state of the console can stop or slow the application. Only signing off is waited for, briefly.
 */
final class Registration implements SmartLifecycle {

  private static final Logger LOG = System.getLogger(Registration.class.getName());
  private static final String PREFIX = "beandeck.registration.";
  private static final Duration RENEWAL = Duration.ofMinutes(1);
  private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final Duration SIGN_OFF = Duration.ofMillis(1_500);

  private final Environment environment;
  private volatile Thread thread;

  /** The client with which the console last took the node, or null if it never has. */
  private volatile HttpClient registeredWith;

  Registration(Environment environment) {
    this.environment = environment;
  }

  @Override
  public void start() {
    thread = Threads.newDaemon("registration", this::keepRegistered);
    thread.start();
  }

  /** Signs off, so that the console does not take the end of this JVM for a crash. */
  @Override
  public void stop() {
    Thread running = thread;
    thread = null;
    if (running != null) {
      running.interrupt();
    }
    HttpClient client = registeredWith;
    registeredWith = null;
    if (client != null) {
      signOff(client);
    }
  }

  private void signOff(HttpClient client) {
    try {
      client
          .sendAsync(post("/sign-offs", thisJvm(), SIGN_OFF), BodyHandlers.discarding())
          .get(SIGN_OFF.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException | RuntimeException failure) {
      LOG.log(Level.WARNING, "Could not sign off from the Beandeck console: " + failure);
    }
  }

  @Override
  public boolean isRunning() {
    return thread != null;
  }

  private void keepRegistered() {
    var client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    String reported = null;
    long retryMs = FIRST_RETRY.toMillis();
    try {
      while (Thread.currentThread().equals(thread)) {
        String problem = register(client);
        if (problem.isEmpty()) {
          registeredWith = client;
        }
        if (!problem.equals(reported)) {
          if (problem.isEmpty()) {
            LOG.log(Level.INFO, "Registered with the Beandeck console");
          } else {
            LOG.log(Level.WARNING, "Not registered with the Beandeck console yet: " + problem);
          }
          reported = problem;
        }
        Thread.sleep(problem.isEmpty() ? RENEWAL.toMillis() : retryMs);
        retryMs = Math.min(RENEWAL.toMillis(), 2 * retryMs);
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  /** Why the console has not taken the node, or empty if it has. */
  private String register(HttpClient client) throws InterruptedException {
    try {
      // The request's own timeout ends with the headers, and a body can stall too.
      var response =
          client
              .sendAsync(request(), BodyHandlers.ofString())
              .get(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
      String body = response.body();
      return response.statusCode() == 200
          ? ""
          : "HTTP " + response.statusCode() + " " + body.substring(0, Math.min(400, body.length()));
    } catch (ExecutionException failure) {
      return failure.getCause().toString();
    } catch (IOException | TimeoutException | RuntimeException failure) {
      return failure.toString();
    }
  }

  private HttpRequest request() throws IOException {
    String app = required("app", environment.getProperty("spring.application.name"));
    String path = URLEncoder.encode(app, StandardCharsets.UTF_8).replace("+", "%20");
    return post("/apps/" + path + "/registrations", node(), TIMEOUT);
  }

  private HttpRequest post(String path, JsonObject body, Duration timeout) {
    String console = required("console", null).replaceAll("/+$", "");
    String token = required("token", null);
    // The HTTP client would quote a header that it refuses.
    if (!token.matches("\\p{Graph}+")) {
      throw new IllegalArgumentException(PREFIX + "token holds a character that no token has");
    }
    return HttpRequest.newBuilder(URI.create(console + "/api/v1" + path))
        .timeout(timeout)
        .header("Authorization", "Bearer " + token)
        .header("Content-Type", "application/json")
        .POST(BodyPublishers.ofString(body.toJson()))
        .build();
  }

  private String jolokiaUrl() {
    // Jolokia's JVM agent publishes its address under this name.
    return required("jolokia.url", System.getProperty("jolokia.agent"));
  }

  private JsonObject thisJvm() {
    return new JsonObject()
        .put("url", jolokiaUrl())
        .put("startTime", ManagementFactory.getRuntimeMXBean().getStartTime());
  }

  private JsonObject node() throws IOException {
    String name = optional("node");
    String ca = optional("jolokia.ca");
    return thisJvm()
        .put("node", name != null ? name : hostAndPort(jolokiaUrl()))
        .put("user", optional("jolokia.user"))
        .put("password", optional("jolokia.password"))
        .put("token", optional("jolokia.token"))
        .put("ca", ca != null ? Files.readString(Path.of(ca)) : null)
        .put("serverName", optional("jolokia.server-name"));
  }

  /** The host's name outlasts its address, and the port tells two JVMs on one host apart. */
  private static String hostAndPort(String url) throws IOException {
    int port = URI.create(url.contains("://") ? url : "http://" + url).getPort();
    return InetAddress.getLocalHost().getHostName() + (port < 0 ? "" : ":" + port);
  }

  private String optional(String name) {
    String value = environment.getProperty(PREFIX + name, "").strip();
    return value.isEmpty() ? null : value;
  }

  private String required(String name, String fallback) {
    String value = optional(name);
    if (value == null && fallback == null) {
      throw new IllegalStateException(PREFIX + name + " is not set");
    }
    return value != null ? value : fallback;
  }
}
