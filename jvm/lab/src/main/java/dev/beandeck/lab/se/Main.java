package dev.beandeck.lab.se;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.beandeck.lab.Hooks;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.Executors;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The lab on plain Java SE. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws Exception {
    // Under a server platform EclipseLink logs through these, which drop all below INFO.
    for (var handler : Logger.getLogger("").getHandlers()) {
      handler.setLevel(Level.ALL);
    }
    var host = new JavaSeHost();
    var hooks = new Hooks(host);
    if (Boolean.getBoolean("lab.connected")) {
      host.unit("lab").createEntityManager().close();
      host.unit("archive").createEntityManager().close();
    }
    var address =
        new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.getInteger("lab.port"));
    HttpServer server = HttpServer.create(address, 0);
    server.createContext("/lab/", exchange -> serve(hooks, exchange));
    server.setExecutor(Executors.newCachedThreadPool());
    server.start();
  }

  private static void serve(Hooks hooks, HttpExchange exchange) throws IOException {
    try (exchange) {
      String hook = exchange.getRequestURI().getPath().substring("/lab/".length());
      Hooks.Answer answer = hooks.answer(hook, exchange.getRequestBody().readAllBytes());
      exchange.sendResponseHeaders(answer.status(), 0);
      exchange.getResponseBody().write(answer.body().getBytes(StandardCharsets.UTF_8));
    }
  }
}
