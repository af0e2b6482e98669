package dev.beandeck.connector.oauth.support;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.discovery.Threads;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The connector's background work. A task that fails is reported, and still runs on schedule. */
public final class BackgroundTasks implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(BackgroundTasks.class.getName());

  private final ScheduledExecutorService quick = threadFor("tokens");
  private final ScheduledExecutorService slow = threadFor("tokens-slow");
  private final Map<String, String> failures = new ConcurrentHashMap<>();

  /** For work of a few milliseconds, which must not queue behind an import or a purge. */
  public void scheduleQuick(String name, Duration delay, Runnable task) {
    var unused =
        quick.scheduleWithFixedDelay(
            () -> run(name, task), delay.toMillis(), delay.toMillis(), TimeUnit.MILLISECONDS);
  }

  public void scheduleSlow(String name, Duration delay, Runnable task) {
    var unused =
        slow.scheduleWithFixedDelay(
            () -> run(name, task), 0, delay.toMillis(), TimeUnit.MILLISECONDS);
  }

  public void submitQuick(String name, Runnable task) {
    quick.execute(() -> run(name, task));
  }

  public Executor slowExecutor(String name) {
    return task -> slow.execute(() -> run(name, task));
  }

  /** Runs on the caller's thread. Consecutive failures are logged once. */
  public boolean run(String name, Runnable task) {
    try {
      task.run();
      failures.remove(name);
      return true;
    } catch (RuntimeException failure) {
      String reason = Refusal.reasonFor(failure);
      if (failures.put(name, reason) == null) {
        LOG.log(Level.WARNING, "{0} is failing: {1}", name, reason);
      }
      return false;
    }
  }

  /** The reason for each task whose last run failed. */
  public JsonObject failures() {
    return JsonObject.of(failures);
  }

  @Override
  public void close() {
    quick.shutdownNow();
    slow.shutdownNow();
  }

  private static ScheduledExecutorService threadFor(String job) {
    return new ScheduledThreadPoolExecutor(
        1, task -> Threads.newDaemon(job, task), new ThreadPoolExecutor.DiscardPolicy());
  }
}
