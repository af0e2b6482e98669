package dev.beandeck.bench.fresh;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Waiting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Times each commit of a steady series until every node has invalidated its row. Writers and nodes
 * share this JVM, so that they share a clock. Arguments: the report's file, the method, and the
 * numbers of commits, of commits a second and of nodes.
 */
public final class Arrivals {

  private static final int WRITERS = 8;
  private static final Duration MISSED_AFTER = Duration.ofSeconds(5);

  private record Commit(long id, long nanos) {}

  private final List<Node> nodes = new ArrayList<>();
  private final Queue<Commit> underWay = new ConcurrentLinkedQueue<>();
  private final AtomicLong written = new AtomicLong();

  private Arrivals() {}

  public static void main(String[] args) throws Exception {
    int commits = Integer.parseInt(args[2]);
    int perSecond = Integer.parseInt(args[3]);
    Writer.createTable(commits);
    var arrivals = new Arrivals();
    while (arrivals.nodes.size() < Integer.parseInt(args[4])) {
      var node = new Node("node-" + arrivals.nodes.size());
      node.use(args[1]);
      arrivals.nodes.add(node);
    }
    // The first series warms the compiler up.
    arrivals.run(commits / 4, perSecond);
    Files.writeString(Path.of(args[0]), arrivals.run(commits, perSecond).toJson());
    arrivals.nodes.forEach(Node::close);
  }

  private JsonObject run(int commits, int perSecond)
      throws InterruptedException, ExecutionException {
    Waiting.pause(Duration.ofSeconds(1));
    nodes.forEach(Node::loadAll);
    // Otherwise the first collections would copy the objects that have just been loaded.
    System.gc();
    written.set(0);
    long start = System.nanoTime() + Duration.ofSeconds(1).toNanos();
    ExecutorService threads = Executors.newFixedThreadPool(WRITERS);
    Callable<Void> series = () -> write(start, commits, perSecond);
    List<Future<Void>> writers =
        Stream.generate(() -> threads.submit(series)).limit(WRITERS).toList();
    threads.shutdown();

    List<Long> nanos = new ArrayList<>();
    while (!threads.isTerminated() || !underWay.isEmpty()) {
      underWay.removeIf(commit -> hasEnded(commit, nanos));
      LockSupport.parkNanos(1_000_000);
    }
    for (Future<Void> writer : writers) {
      writer.get();
    }
    return new JsonObject().put("nanos", nanos).put("seconds", (System.nanoTime() - start) / 1e9);
  }

  /**
   * Each row is written once, and must be cached until then, so that no wider invalidation can pass
   * for its own.
   */
  private Void write(long start, int commits, int perSecond) throws SQLException {
    try (var writer = new Writer()) {
      for (long id = written.incrementAndGet(); id <= commits; id = written.incrementAndGet()) {
        Writer.awaitTurn(start, id, perSecond);
        for (Node node : nodes) {
          if (!node.holds(id)) {
            throw new IllegalStateException("Row " + id + " was not cached before it was written.");
          }
        }
        writer.update(id);
        underWay.add(new Commit(id, System.nanoTime()));
      }
    }
    return null;
  }

  /** A commit that was missed adds no time. */
  private boolean hasEnded(Commit commit, List<Long> nanos) {
    boolean arrived = nodes.stream().noneMatch(node -> node.holds(commit.id()));
    long elapsed = System.nanoTime() - commit.nanos();
    if (arrived) {
      nanos.add(elapsed);
    }
    return arrived || elapsed > MISSED_AFTER.toNanos();
  }
}
