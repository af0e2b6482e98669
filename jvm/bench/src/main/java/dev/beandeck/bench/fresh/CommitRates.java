package dev.beandeck.bench.fresh;

import dev.beandeck.connector.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Counts the commits of 1 and of 32 writers under each method in turn. Arguments: the report's
 * file, the number of rounds, and the methods.
 */
public final class CommitRates {

  private static final int ROWS = 10_000;
  private static final Duration RUN = Duration.ofSeconds(2);

  private CommitRates() {}

  public static void main(String[] args) throws Exception {
    Writer.createTable(ROWS);
    List<Writer> writers = new ArrayList<>();
    while (writers.size() < 32) {
      writers.add(new Writer());
    }
    List<String> methods = new ArrayList<>(List.of(args).subList(2, args.length));
    Map<String, List<Long>> perSecond = new HashMap<>();
    ExecutorService threads = Executors.newCachedThreadPool();
    try (var node = new Node("watcher")) {
      for (int round = 0; round < Integer.parseInt(args[1]); round++) {
        Collections.rotate(methods, 1);
        for (String method : methods) {
          node.use(method);
          for (int count : List.of(1, writers.size())) {
            perSecond
                .computeIfAbsent(method + " " + count, unused -> new ArrayList<>())
                .add(measure(writers.subList(0, count), threads));
          }
        }
      }
    } finally {
      threads.shutdown();
    }
    Files.writeString(Path.of(args[0]), JsonObject.of(perSecond).toJson());
  }

  private static long measure(List<Writer> writers, ExecutorService threads)
      throws InterruptedException, ExecutionException {
    long end = System.nanoTime() + RUN.toNanos();
    long commits = 0;
    for (Future<Long> each :
        threads.invokeAll(
            writers.stream()
                .<Callable<Long>>map(writer -> () -> writeUntil(end, writer))
                .toList())) {
      commits += each.get();
    }
    return commits / RUN.toSeconds();
  }

  private static long writeUntil(long endNanos, Writer writer) throws SQLException {
    long commits = 0;
    for (; System.nanoTime() < endNanos; commits++) {
      writer.update(ThreadLocalRandom.current().nextInt(ROWS) + 1);
    }
    return commits;
  }
}
