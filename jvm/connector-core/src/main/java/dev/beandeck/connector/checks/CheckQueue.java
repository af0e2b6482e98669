package dev.beandeck.connector.checks;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Settlement;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Runs a unit's staleness checks one at a time, on a thread that exists only while there is a
 * check.
 */
public final class CheckQueue implements AutoCloseable {

  private static final int MAX_OPEN_PER_ENTITY = 4;
  private static final int RESULTS_KEPT = 200;

  private final ClassLoader applicationLoader;
  private final Deque<Check> waiting = new ArrayDeque<>();
  private final Map<String, CheckProgress> byOperationId = new LinkedHashMap<>();
  private final Map<String, CheckProgress> latestByEntity = new TreeMap<>();
  private final Map<String, KnownStale> staleByEntity = new ConcurrentHashMap<>();
  private boolean working;
  private boolean closed;

  public CheckQueue(ClassLoader applicationLoader) {
    this.applicationLoader = applicationLoader;
  }

  public ClassLoader applicationLoader() {
    return applicationLoader;
  }

  /** If no operation id is given, the check gets a random one, which the outcome names. */
  public Outcome start(CheckedCache cache, CheckOptions options, String operationId) {
    boolean hasId = operationId != null && !operationId.isEmpty();
    String key = hasId ? operationId : UUID.randomUUID().toString();
    KnownStale known = staleByEntity.computeIfAbsent(cache.entity(), entity -> new KnownStale());
    var progress = new CheckProgress(cache.entity(), key, cache.blindSpots(), known);
    enqueue(key, new Check(cache, options, progress));
    return Outcome.applied(0, hasId ? null : "Its operation id is " + key + ".");
  }

  /** The settlement tells a check that was never asked for from one that was refused. */
  public synchronized JsonObject result(String operationId, Settlement settlement) {
    CheckProgress check = byOperationId.get(operationId);
    if (check != null) {
      return check.toJson();
    }
    return switch (settlement.state()) {
      case "refused" -> CheckProgress.absent("failed", settlement.reason());
      case "applied" -> CheckProgress.absent("failed", "No result is kept for this operation id.");
      default -> CheckProgress.absent(settlement.state(), null);
    };
  }

  public synchronized Outcome cancel(String operationId) {
    CheckProgress check = byOperationId.get(operationId);
    if (check == null || !check.isRunning()) {
      throw new Refusal("No check is running with this operation id.");
    }
    check.end("The check was cancelled.");
    waiting.removeIf(queued -> !queued.progress().isRunning());
    return Outcome.applied(1);
  }

  public boolean knowsStaleEntries(String entity) {
    KnownStale known = staleByEntity.get(entity);
    return known != null && known.count() > 0;
  }

  /** The id may be spelt in any way that the cache accepts. */
  public void forgetStaleEntry(CheckedCache cache, String id) {
    KnownStale known = staleByEntity.get(cache.entity());
    if (known != null) {
      known.forget(cache.idOfKey().apply(cache.keyOf(id)));
    }
  }

  public void forgetStaleEntries(String entity) {
    KnownStale known = staleByEntity.get(entity);
    if (known != null) {
      known.forgetAll();
    }
  }

  public void forgetAllStaleEntries() {
    staleByEntity.values().forEach(KnownStale::forgetAll);
  }

  /** The table of each entity's latest check. */
  public synchronized JsonObject latest() {
    return CheckProgress.TABLE.of(
        latestByEntity.values().stream().map(CheckProgress::counts).toList());
  }

  /** The worker ends after its batch. An interrupt could close the connection that it borrowed. */
  @Override
  public synchronized void close() {
    closed = true;
    waiting.clear();
    byOperationId.values().forEach(check -> check.end("The unit was closed."));
  }

  private synchronized void enqueue(String operationId, Check check) {
    String entity = check.progress().entity();
    if (closed) {
      throw new Refusal("The unit is closed.");
    }
    if (byOperationId.containsKey(operationId)) {
      return;
    }
    long open =
        byOperationId.values().stream()
            .filter(other -> other.entity().equals(entity) && other.isRunning())
            .count();
    if (open >= MAX_OPEN_PER_ENTITY) {
      throw new Refusal("%d checks of %s are running or waiting already.".formatted(open, entity));
    }
    if (!working) {
      startWorker();
    }
    waiting.add(check);
    byOperationId.put(operationId, check.progress());
    latestByEntity.put(entity, check.progress());
    forgetOldResults();
  }

  /** An entity's latest result stays, as the snapshot shows its operation id. */
  private void forgetOldResults() {
    var oldestFirst = byOperationId.values().iterator();
    while (byOperationId.size() > RESULTS_KEPT + latestByEntity.size() && oldestFirst.hasNext()) {
      CheckProgress check = oldestFirst.next();
      if (!check.isRunning() && !check.equals(latestByEntity.get(check.entity()))) {
        oldestFirst.remove();
      }
    }
  }

  private void startWorker() {
    // Inheriting no thread locals keeps it out of the caller's transaction and security context.
    // Threads cannot offer that, because Java 8 lacks this constructor.
    var worker = new Thread(null, this::work, "beandeck-check", 0, false);
    worker.setDaemon(true);
    worker.setContextClassLoader(applicationLoader);
    worker.start();
    working = true;
  }

  private void work() {
    try {
      for (Check check = next(); check != null; check = next()) {
        check.run();
      }
    } finally {
      restartIfNeeded();
    }
  }

  private synchronized Check next() {
    return waiting.poll();
  }

  /**
   * A check may have been queued since the last poll of the queue, or an error may have ended the
   * thread.
   */
  private synchronized void restartIfNeeded() {
    working = false;
    if (!waiting.isEmpty()) {
      startWorker();
    }
  }
}
