package dev.beandeck.agent.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.discovery.JavaVersion;
import dev.beandeck.connector.discovery.Threads;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Map;
import java.util.Scanner;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Answers Jolokia requests under an access policy, on a few threads of its own. */
public final class Engine implements AutoCloseable {

  private static final int WORKERS = 4;

  /** A console that sends more than this is refused, so that it cannot fill the heap. */
  private static final int MAX_WAITING = 64;

  /**
   * The connector's operations that change nothing. Those that run SQL or reveal data are left out.
   */
  private static final String READING_OPERATIONS =
      "analysis checkResult claims clients count entries eventsAfter exchanges freshness holders"
          + " inspect latestEventsAfter locks queries relations saturations scripts search settle"
          + " sizing statements user versions";

  private final Jolokia jolokia;
  private final ExecutorService workers =
      new ThreadPoolExecutor(
          WORKERS,
          WORKERS,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          Engine::newWorker);

  /** A null policy stands for Beandeck's own. */
  public Engine(String policyFile, boolean readOnly) {
    try (InputStream policy =
        policyFile == null ? ownPolicy(readOnly) : Files.newInputStream(Paths.get(policyFile))) {
      jolokia = JavaVersion.runsIntegrations() ? new Jolokia2(policy) : new Jolokia1(policy);
    } catch (IOException | SecurityException unusable) {
      throw new IllegalArgumentException("The access policy cannot be read: " + unusable, unusable);
    }
  }

  /** Throws a {@code RejectedExecutionException} when too much is waiting. */
  public Executor workers() {
    return workers;
  }

  /** The origin may be null. A malformed request is an {@link IllegalArgumentException}. */
  public String answer(
      String client, String origin, InputStream body, Map<String, String[]> parameters)
      throws IOException {
    return jolokia.answer(client, origin, body, parameters);
  }

  /**
   * Lets an action that is under way finish, as the application's objects are not ours to
   * interrupt.
   */
  @Override
  public void close() {
    workers.shutdown();
    try {
      workers.awaitTermination(30, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    jolokia.close();
  }

  private static InputStream ownPolicy(boolean readOnly) {
    InputStream full = Engine.class.getResourceAsStream("/jolokia-access.xml");
    if (!readOnly) {
      return full;
    }
    StringBuilder allowed = new StringBuilder("<allow><mbean><name>beandeck:*</name>");
    for (String operation : READING_OPERATIONS.split(" ", -1)) {
      allowed.append("<operation>").append(operation).append("</operation>");
    }
    try (Scanner text = new Scanner(full, "UTF-8").useDelimiter("\\A")) {
      String policy = text.next();
      // Nothing can be written or invoked but what this section lists.
      return new ByteArrayInputStream(
          (policy.substring(0, policy.lastIndexOf("<allow>"))
                  + allowed
                  + "</mbean></allow></restrict>")
              .getBytes(UTF_8));
    }
  }

  /** The application's MBeans expect the context that any JMX connector would give them. */
  private static Thread newWorker(Runnable work) {
    Thread thread = Threads.newDaemon("worker", work);
    thread.setContextClassLoader(ClassLoader.getSystemClassLoader());
    return thread;
  }
}
