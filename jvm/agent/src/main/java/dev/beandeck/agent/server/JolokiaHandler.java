package dev.beandeck.agent.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;

/** Checks the password of each request, and passes the request to Jolokia. */
final class JolokiaHandler implements HttpHandler {

  private final Engine engine;
  private final byte[] authorization;

  JolokiaHandler(Engine engine, String user, String password) {
    this.engine = engine;
    byte[] credentials = (user + ":" + password).getBytes(UTF_8);
    authorization = ("Basic " + Base64.getEncoder().encodeToString(credentials)).getBytes(UTF_8);
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    try {
      String given = exchange.getRequestHeaders().getFirst("Authorization");
      if (given == null || !MessageDigest.isEqual(authorization, given.getBytes(UTF_8))) {
        exchange.getResponseHeaders().set("WWW-Authenticate", "Basic realm=\"beandeck\"");
        exchange.sendResponseHeaders(401, -1);
      } else if (!exchange.getRequestMethod().equals("POST")) {
        exchange.sendResponseHeaders(405, -1);
      } else {
        answer(exchange);
      }
    } finally {
      exchange.close();
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    try {
      String json =
          engine.answer(
              exchange.getRemoteAddress().getAddress().getHostAddress(),
              exchange.getRequestHeaders().getFirst("Origin"),
              exchange.getRequestBody(),
              parametersOf(exchange.getRequestURI().getQuery()));
      send(exchange, 200, "application/json", json);
    } catch (IllegalArgumentException malformed) {
      send(exchange, 400, "text/plain", "Bad request: " + malformed.getMessage());
    }
  }

  private static Map<String, String[]> parametersOf(String query) {
    Map<String, String[]> parameters = new HashMap<>();
    for (String pair : query == null ? new String[0] : query.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      if (parts.length == 2) {
        parameters.put(parts[0], new String[] {parts[1]});
      }
    }
    return parameters;
  }

  private static void send(HttpExchange exchange, int status, String type, String text)
      throws IOException {
    byte[] body = text.getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
  }
}
