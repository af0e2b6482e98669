package dev.beandeck.agent.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.discovery.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.URI;
import java.net.URLEncoder;
import java.net.UnknownHostException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Scanner;
import java.util.StringJoiner;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells the console where this agent is, and repeats that every minute, which brings back a node
 * that was retired. It signs off when the JVM shuts down. A console that is down costs the
 * application one line in its log.
 */
final class ConsoleRegistration {

  private static final int RENEWAL_SECONDS = 60;
  private static final int TIMEOUT_MS = 15_000;
  private static final int SIGN_OFF_MS = 1_500;
  private static final Pattern DETAIL = Pattern.compile("\"detail\":\"(.{0,500}?)(?<!\\\\)\"");

  private final CountDownLatch stopped = new CountDownLatch(1);
  private final Thread shutdownHook = Threads.newDaemon("shutdown", this::signOff);
  private final Options options;
  private final Map<String, String> address;
  private final BooleanSupplier isStarting;
  private final Supplier<String> appName;
  private volatile boolean hasJoined;

  ConsoleRegistration(
      Options options,
      Map<String, String> address,
      BooleanSupplier isStarting,
      Supplier<String> appName) {
    this.options = options;
    this.address = address;
    this.isStarting = isStarting;
    this.appName = appName;
  }

  void start() {
    Threads.startDaemon("registration", this::keepRegistered);
    try {
      Runtime.getRuntime().addShutdownHook(shutdownHook);
    } catch (IllegalStateException | SecurityException refused) {
      Log.print("This JVM will not sign off when it shuts down: " + refused);
    }
  }

  /** Call this after the server has stopped. Returns whether the console has removed the node. */
  boolean unregister() {
    stopped.countDown();
    try {
      // The hook would keep the detached agent in memory.
      Runtime.getRuntime().removeShutdownHook(shutdownHook);
    } catch (IllegalStateException | SecurityException refused) {
      // The JVM is shutting down, or never took the hook.
    }
    return send("DELETE", "/registrations", Collections.singletonMap("url", address.get("url")))
        .isEmpty();
  }

  /** The request has its own thread, because no timeout covers the lookup of the console's name. */
  private void signOff() {
    stopped.countDown();
    if (!hasJoined) {
      return;
    }
    Map<String, Object> jvm = new LinkedHashMap<>();
    jvm.put("url", address.get("url"));
    jvm.put("startTime", startTime());
    try {
      Threads.startDaemon("sign-off", () -> send("POST", "/sign-offs", jvm)).join(SIGN_OFF_MS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static long startTime() {
    return ManagementFactory.getRuntimeMXBean().getStartTime();
  }

  private void keepRegistered() {
    try {
      // Spring knows the application's name only when it has started.
      while (options.app() == null && isStarting.getAsBoolean()) {
        if (stopped.await(1, TimeUnit.SECONDS)) {
          return;
        }
      }
      String app = appName.get();
      String reported = null;
      int wait = 1;
      do {
        String problem = register(app);
        if (problem.isEmpty()) {
          hasJoined = true;
        }
        if (!problem.equals(reported)) {
          Log.print(
              problem.isEmpty()
                  ? "This JVM has joined the app " + app + " at " + options.console()
                  : "This JVM has not joined the console yet, and will try again. " + problem);
          reported = problem;
        }
        wait = problem.isEmpty() ? RENEWAL_SECONDS : Math.min(RENEWAL_SECONDS, 2 * wait);
      } while (!stopped.await(wait, TimeUnit.SECONDS));
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private String register(String app) {
    Map<String, Object> node = new LinkedHashMap<>(address);
    node.put("node", options.node() != null ? options.node() : hostAndPort());
    node.put("verify", true);
    node.put("startTime", startTime());
    try {
      String segment = URLEncoder.encode(app, "UTF-8").replace("+", "%20");
      return send("POST", "/apps/" + segment + "/registrations", node);
    } catch (IOException impossible) {
      return impossible.toString();
    }
  }

  /** The host's name outlasts its address, and the port tells two JVMs on one host apart. */
  private String hostAndPort() {
    URI url = URI.create(address.get("url"));
    try {
      return InetAddress.getLocalHost().getHostName() + ":" + url.getPort();
    } catch (UnknownHostException unnamed) {
      return url.getAuthority();
    }
  }

  /** Why the console did not accept the request, or empty if it did. */
  private String send(String method, String path, Map<String, ?> body) {
    HttpURLConnection http = null;
    try {
      http =
          (HttpURLConnection) options.console().resolve("/api/v1" + path).toURL().openConnection();
      http.setRequestMethod(method);
      http.setConnectTimeout(TIMEOUT_MS);
      http.setReadTimeout(TIMEOUT_MS);
      // A redirect must not take the token and the password elsewhere.
      http.setInstanceFollowRedirects(false);
      http.setRequestProperty("Authorization", "Bearer " + options.token());
      http.setRequestProperty("Content-Type", "application/json");
      // Otherwise the JDK would start a thread to look after the open connection.
      http.setRequestProperty("Connection", "close");
      http.setDoOutput(true);
      try (OutputStream out = http.getOutputStream()) {
        out.write(toJson(body).getBytes(UTF_8));
      }
      int status = http.getResponseCode();
      if (status == 401) {
        return "BEANDECK_TOKEN is not a valid API token of " + options.console() + ".";
      }
      return status == 200 ? "" : "It answered " + status + ". " + detailOf(http.getErrorStream());
    } catch (IOException | RuntimeException failure) {
      return options.console() + " did not answer: " + failure;
    } finally {
      if (http != null) {
        http.disconnect();
      }
    }
  }

  private static String detailOf(InputStream problem) {
    if (problem == null) {
      return "";
    }
    try (Scanner text = new Scanner(problem, "UTF-8")) {
      String found = text.findWithinHorizon(DETAIL, 4_000);
      Matcher detail = DETAIL.matcher(found == null ? "" : found);
      return detail.matches() ? detail.group(1).replace("\\\"", "\"") : "";
    }
  }

  static String toJson(Map<String, ?> fields) {
    StringJoiner json = new StringJoiner(",", "{", "}");
    fields.forEach(
        (name, value) ->
            json.add(
                quote(name) + ":" + (value instanceof String ? quote((String) value) : value)));
    return json.toString();
  }

  private static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      quoted.append(c < ' ' || c == '"' || c == '\\' ? String.format("\\u%04x", (int) c) : c);
    }
    return quoted.append('"').toString();
  }
}
