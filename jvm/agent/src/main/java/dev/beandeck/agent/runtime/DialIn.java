package dev.beandeck.agent.runtime;

import com.neovisionaries.ws.client.WebSocket;
import dev.beandeck.agent.server.Engine;
import dev.beandeck.connector.discovery.Threads;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Keeps a connection to the console open, for as long as the agent runs. A console that is down
 * costs the application one line in its log, and an attempt to connect now and then.
 */
final class DialIn {

  private static final long FIRST_PAUSE_MS = 1_000;

  /** Short enough for a whole fleet to be back within a minute of the console. */
  private static final long MAX_PAUSE_MS = 20_000;

  private static final long SIGN_OFF_MS = 2_000;

  private final Options options;
  private final Engine engine;
  private final BooleanSupplier isStarting;
  private final Supplier<String> appName;

  /** Only this JVM knows it, so no other can connect as its node. */
  private final String secret;

  private final CountDownLatch stopped = new CountDownLatch(1);
  private final CountDownLatch attempted = new CountDownLatch(1);
  private final Thread shutdownHook = Threads.newDaemon("sign-off", this::disconnect);
  private volatile ConsoleSocket socket;

  /** The app and the node, as the console has them. Null until it has joined. */
  private volatile String[] joined;

  /** Empty while it is connected. */
  private volatile String problem = "The console has not answered yet.";

  DialIn(Options options, Engine engine, BooleanSupplier isStarting, Supplier<String> appName) {
    this.options = options;
    this.engine = engine;
    this.isStarting = isStarting;
    this.appName = appName;
    byte[] random = new byte[32];
    new SecureRandom().nextBytes(random);
    secret =
        options.secret() != null ? options.secret() : Base64.getUrlEncoder().encodeToString(random);
  }

  void start() {
    Runtime.getRuntime().addShutdownHook(shutdownHook);
    Threads.startDaemon("dial-in", this::keepConnected);
  }

  void awaitFirstAttempt() {
    try {
      attempted.await(30, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  void describe(Properties reply) {
    reply.setProperty("console", options.console().toString());
    reply.setProperty("problem", problem);
    String[] names = joined;
    if (names != null) {
      reply.setProperty("app", names[0]);
      reply.setProperty("node", names[1]);
    }
  }

  /** Returns whether the console has taken the node out. */
  boolean stop() {
    try {
      Runtime.getRuntime().removeShutdownHook(shutdownHook);
    } catch (IllegalStateException shuttingDown) {
      // The hook does the same.
    }
    return disconnect();
  }

  private boolean disconnect() {
    stopped.countDown();
    ConsoleSocket open = socket;
    if (open == null) {
      return false;
    }
    try {
      return open.signOff(SIGN_OFF_MS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return false;
    } finally {
      open.drop();
    }
  }

  private void keepConnected() {
    try {
      // Spring knows the application's name only when it has started.
      while (options.app() == null && isStarting.getAsBoolean()) {
        if (stopped.await(1, TimeUnit.SECONDS)) {
          return;
        }
      }
      String app = appName.get();
      long pause = FIRST_PAUSE_MS;
      do {
        long began = System.nanoTime();
        String ending = connect(app);
        if (stopped.getCount() > 0 && (problem.isEmpty() || attempted.getCount() > 0)) {
          Log.print(
              "This JVM is not connected to the console at "
                  + options.console()
                  + ", and will keep trying. "
                  + ending);
        }
        problem = ending;
        attempted.countDown();
        boolean lasted = System.nanoTime() - began > TimeUnit.MILLISECONDS.toNanos(MAX_PAUSE_MS);
        pause = Math.min(MAX_PAUSE_MS, 2 * (lasted ? FIRST_PAUSE_MS : pause));
        // At random, so that the JVMs of a fleet do not all come back at once.
      } while (!stopped.await(
          ThreadLocalRandom.current().nextLong(pause / 2, pause), TimeUnit.MILLISECONDS));
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private String connect(String app) throws InterruptedException {
    try {
      String query =
          "app="
              + encoded(app)
              + (options.node() == null ? "" : "&node=" + encoded(options.node()))
              + (options.isReadOnly() ? "&readOnly=true" : "")
              + "&process="
              + encoded(ManagementFactory.getRuntimeMXBean().getName());
      WebSocket created =
          ConsoleSocket.create(options, options.console().resolve("/api/v1/agent?" + query))
              .addHeader("Authorization", "Bearer " + options.token())
              .addHeader("Beandeck-Instance", secret);
      ConsoleSocket next = new ConsoleSocket(created, engine, this::onNamed);
      socket = next;
      return stopped.getCount() == 0 ? "The agent has stopped." : next.run();
    } catch (IOException | GeneralSecurityException | RuntimeException failure) {
      return failure instanceof IllegalArgumentException
          ? failure.getMessage()
          : "It did not answer: " + failure;
    }
  }

  private void onNamed(String names, boolean isOwn) {
    joined = names.split("\n", 2);
    if (!isOwn) {
      return;
    }
    problem = "";
    attempted.countDown();
    Log.print("This JVM has joined the app " + joined[0] + " at " + options.console());
  }

  private static String encoded(String text) throws IOException {
    return URLEncoder.encode(text, "UTF-8");
  }
}
