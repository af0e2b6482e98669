package dev.beandeck.agent.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.neovisionaries.ws.client.OpeningHandshakeException;
import com.neovisionaries.ws.client.ThreadType;
import com.neovisionaries.ws.client.WebSocket;
import com.neovisionaries.ws.client.WebSocketAdapter;
import com.neovisionaries.ws.client.WebSocketException;
import com.neovisionaries.ws.client.WebSocketFactory;
import com.neovisionaries.ws.client.WebSocketFrame;
import dev.beandeck.agent.server.Engine;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/** One connection to the console, on which the console asks and the agent answers. */
final class ConsoleSocket extends WebSocketAdapter {

  /** The close code by which the console knows that the JVM has not crashed. */
  private static final int SIGNED_OFF = 4000;

  private static final int CONNECT_TIMEOUT_MS = 15_000;

  /** The console pings every 20 seconds. */
  private static final int MAX_SILENCE_MS = 60_000;

  private static final int MAX_ANSWER_CHARS = 16_000_000;
  private static final Map<String, String[]> PARAMETERS = new HashMap<>();

  static {
    PARAMETERS.put("includeRequest", new String[] {"false"});
    PARAMETERS.put("includeStackTrace", new String[] {"false"});
  }

  private final WebSocket socket;
  private final Engine engine;
  private final BiConsumer<String, Boolean> onNamed;
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile long heardAt;
  private volatile String refusal;

  /**
   * {@code onNamed} gets the app and the node on two lines, and whether the node is this
   * connection's.
   */
  ConsoleSocket(WebSocket socket, Engine engine, BiConsumer<String, Boolean> onNamed) {
    this.socket = socket;
    this.engine = engine;
    this.onNamed = onNamed;
  }

  /** Returns when the connection has ended, with the reason. */
  String run() throws InterruptedException {
    try {
      // A console that does not read then holds up the agent's workers, and takes no memory.
      socket.addListener(this).setFrameQueueSize(4).connect();
      heardAt = System.nanoTime();
      while (!ended.await(5, TimeUnit.SECONDS)) {
        if (System.nanoTime() - heardAt > TimeUnit.MILLISECONDS.toNanos(MAX_SILENCE_MS)) {
          return "The console has fallen silent.";
        }
      }
      return refusal == null ? "The connection was closed." : refusal;
    } catch (OpeningHandshakeException refused) {
      List<String> reason = refused.getHeaders().get("Beandeck-Refusal");
      return reason != null
          ? reason.get(0)
          : "It answered "
              + refused.getStatusLine().getStatusCode()
              + ". A proxy in front of it must pass WebSocket upgrades on.";
    } catch (WebSocketException failure) {
      return "It did not answer: " + failure.getMessage();
    } finally {
      drop();
    }
  }

  /** Returns whether the console has confirmed it in time. */
  boolean signOff(long timeoutMs) throws InterruptedException {
    if (!socket.isOpen()) {
      return false;
    }
    socket.sendClose(SIGNED_OFF);
    return ended.await(timeoutMs, TimeUnit.MILLISECONDS);
  }

  void drop() {
    ended.countDown();
    try {
      Socket open = socket.getSocket();
      if (open != null) {
        open.close();
      }
    } catch (IOException alreadyBroken) {
      // That is what was wanted.
    }
  }

  /** Also limits the wait for the console's answer to the upgrade, which connecting does not. */
  static WebSocket create(Options options, URI url) throws IOException, GeneralSecurityException {
    WebSocketFactory factory =
        new WebSocketFactory()
            .setConnectionTimeout(CONNECT_TIMEOUT_MS)
            .setSocketTimeout(MAX_SILENCE_MS);
    if (url.getScheme().equals("https")) {
      factory.setSSLContext(Trust.in(options.ca())).setServerName(url.getHost());
    }
    return factory.createSocket(url);
  }

  @Override
  public void onThreadCreated(WebSocket source, ThreadType type, Thread thread) {
    thread.setName("beandeck-" + thread.getName());
    thread.setDaemon(true);
  }

  @Override
  public void onFrame(WebSocket source, WebSocketFrame frame) {
    heardAt = System.nanoTime();
  }

  /** A message is a word, a space and the rest. The word of a request is its number. */
  @Override
  public void onTextMessage(WebSocket source, String message) {
    String[] parts = message.split(" ", 2);
    if (parts[0].equals("joined") || parts[0].equals("twin")) {
      onNamed.accept(parts[1], parts[0].equals("joined"));
    } else if (parts[0].equals("refused")) {
      refusal = parts[1];
    } else {
      try {
        engine.workers().execute(() -> socket.sendText(parts[0] + " " + answer(parts[1])));
      } catch (RejectedExecutionException busy) {
        // The console's request times out, as it would in a full queue.
      }
    }
  }

  @Override
  public void onDisconnected(
      WebSocket source, WebSocketFrame theirs, WebSocketFrame ours, boolean byConsole) {
    ended.countDown();
  }

  private String answer(String request) {
    try {
      String console = socket.getSocket().getInetAddress().getHostAddress();
      String json =
          engine.answer(
              console,
              null,
              new ByteArrayInputStream(request.getBytes(UTF_8)),
              new HashMap<>(PARAMETERS));
      return json.length() > MAX_ANSWER_CHARS ? "?The answer is too large to send." : json;
    } catch (IllegalArgumentException malformed) {
      return "!" + malformed.getMessage();
    } catch (IOException | RuntimeException failure) {
      return "?" + failure;
    }
  }
}
