package dev.beandeck.bench.find;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.notifications.ChangeSource;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.server.ServerSession;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Runs one JMH iteration of {@link CachedFind} whenever it is asked to. JMH's own forks would run
 * one after the other, under different loads; several JVMs like this one can alternate in short
 * iterations.
 */
public final class FindContender {
  private FindContender() {}

  public static void main(String[] args) throws IOException {
    try (EntityManager manager = CachedFind.UNIT.factory().createEntityManager()) {
      for (Class<?> entity : CachedFind.ENTITIES) {
        for (long id = 1; id <= CachedFind.IDS; id++) {
          manager.find(entity, id);
        }
      }
    }
    var address =
        new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(args[0]));
    HttpServer server = HttpServer.create(address, 0);
    server.createContext("/", FindContender::serve);
    server.start();
    System.out.println("The contender is ready.");
  }

  private static void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      String query = exchange.getRequestURI().getRawQuery();
      String answer =
          JsonObject.answer(() -> runIteration(Options.parse(query, "entities", "threads", "ms")));
      exchange.sendResponseHeaders(200, 0);
      exchange.getResponseBody().write(answer.getBytes(UTF_8));
    }
  }

  private static JsonObject runIteration(Options request) {
    var options =
        new OptionsBuilder()
            .include(CachedFind.class.getName())
            .param("entities", request.text("entities").orElseThrow())
            .threads(request.integer("threads", 1, 64).orElseThrow())
            .measurementTime(TimeValue.milliseconds(request.number("ms", 1, 60_000).orElseThrow()))
            .forks(0)
            .warmupIterations(0)
            .measurementIterations(1)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    try {
      long hitsBefore = countedHits();
      RunResult result = new Runner(options.build()).runSingle();
      return new JsonObject()
          .put("findsPerSecond", result.getPrimaryResult().getScore())
          .put("finds", CachedFind.FINDS.sumThenReset())
          .put("cpuNanos", CachedFind.CPU_NANOS.sumThenReset())
          .put("countedHits", countedHits() - hitsBefore)
          .put("compilingMs", ManagementFactory.getCompilationMXBean().getTotalCompilationTime())
          .put("listening", isListening())
          .put("profiled", CachedFind.UNIT.factory().unwrap(Session.class).isInProfile());
    } catch (RunnerException | JMException failure) {
      throw new IllegalStateException(failure);
    }
  }

  private static boolean isListening() {
    return CachedFind.UNIT.factory().unwrap(ServerSession.class).getDatabaseEventListener()
            instanceof ChangeSource source
        && source.feed().status().toJson().contains("\"state\":\"listening\"");
  }

  /** By the connector, and so 0 without it. */
  private static long countedHits() throws JMException {
    MBeanServer beans = ManagementFactory.getPlatformMBeanServer();
    long hits = 0;
    for (ObjectName cache : beans.queryNames(new ObjectName("beandeck:type=Cache,*"), null)) {
      hits += (Long) beans.getAttribute(cache, "Hits");
    }
    return hits;
  }
}
