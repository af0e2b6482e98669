package dev.beandeck.agent.server;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.beandeck.connector.discovery.Threads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Listens for a console that polls, under a generated password. */
public final class JolokiaServer implements AutoCloseable {

  private static final int FIRST_PORT = 8778;
  private static final int PORTS_TO_TRY = 200;
  private static final String USER = "beandeck";

  private final Map<String, String> address = new LinkedHashMap<>();
  private final Engine engine;
  private HttpServer http;

  private JolokiaServer(Engine engine) {
    this.engine = engine;
  }

  /** A null port stands for the first free one. */
  public static JolokiaServer start(Engine engine, String host, Integer port, boolean tls)
      throws IOException, GeneralSecurityException {
    JolokiaServer server = new JolokiaServer(engine);
    try {
      server.listen(host, port, tls);
      return server;
    } catch (IOException | GeneralSecurityException | RuntimeException | LinkageError failure) {
      server.close();
      throw failure;
    }
  }

  /** What the console needs in order to connect, under the names that its API uses. */
  public Map<String, String> address() {
    return Collections.unmodifiableMap(address);
  }

  @Override
  public void close() {
    if (http != null) {
      http.stop(0);
    }
  }

  private void listen(String host, Integer wantedPort, boolean tls)
      throws IOException, GeneralSecurityException {
    byte[] secret = new byte[24];
    new SecureRandom().nextBytes(secret);
    String password = Base64.getUrlEncoder().encodeToString(secret);
    SelfSignedCertificate certificate = tls ? new SelfSignedCertificate() : null;
    InetSocketAddress socket = freeSocket(InetAddress.getByName(host), wantedPort);

    List<Thread> before = Threads.all();
    if (certificate == null) {
      http = HttpServer.create(socket, 0);
    } else {
      HttpsServer https = HttpsServer.create(socket, 0);
      https.setHttpsConfigurator(new HttpsConfigurator(certificate.context()));
      http = https;
      address.put("ca", certificate.toPem());
      address.put("serverName", SelfSignedCertificate.SERVER_NAME);
    }
    http.setExecutor(engine.workers());
    http.createContext("/jolokia", new JolokiaHandler(engine, USER, password));
    http.start();
    nameThreadsStartedSince(before);

    String authority = (host.contains(":") ? "[" + host + "]" : host) + ":" + socket.getPort();
    address.put("url", (tls ? "https://" : "http://") + authority + "/jolokia/");
    address.put("user", USER);
    address.put("password", password);
  }

  /** Tries a plain socket first, because an HTTP server that fails to bind leaks its channel. */
  private static InetSocketAddress freeSocket(InetAddress host, Integer wanted) {
    int first = wanted == null ? FIRST_PORT : wanted;
    int last = wanted == null ? FIRST_PORT + PORTS_TO_TRY : wanted;
    for (int port = first; ; port++) {
      try (ServerSocket trial = new ServerSocket(port, 1, host)) {
        return new InetSocketAddress(host, trial.getLocalPort());
      } catch (IOException taken) {
        if (port == last) {
          throw new IllegalArgumentException(
              String.format(
                  "The agent cannot listen on port %s of %s: %s.",
                  first, host.getHostAddress(), taken.getMessage()),
              taken);
        }
      }
    }
  }

  /** The JDK names its server's threads. They have the agent's class loader from this thread. */
  private static void nameThreadsStartedSince(List<Thread> before) {
    for (Thread thread : Threads.all()) {
      if (!before.contains(thread)
          && JolokiaServer.class.getClassLoader().equals(thread.getContextClassLoader())) {
        thread.setName("beandeck-" + thread.getName());
      }
    }
  }
}
