package dev.beandeck.connector.oauth.support;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The connector's background work. A task that fails is reported, and still runs on schedule. */
public final class BackgroundTasks implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(BackgroundTasks.class.getName());

  private final ScheduledExecutorService quick = threadNamed("beandeck-tokens");
  private final ScheduledExecutorService slow = threadNamed("beandeck-tokens-slow");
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

  /** For work that may block on the database for an unlimited time. */
  public void startThread(String threadName, Runnable task) {
    var thread = new Thread(task, threadName);
    thread.setDaemon(true);
    thread.start();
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

  private static ScheduledExecutorService threadNamed(String name) {
    ThreadFactory daemon =
        task -> {
          var thread = new Thread(task, name);
          thread.setDaemon(true);
          return thread;
        };
    return new ScheduledThreadPoolExecutor(1, daemon, new ThreadPoolExecutor.DiscardPolicy());
  }
}
