package dev.beandeck.connector.oauth;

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

/** The connector's background work. A chore that fails is reported, and runs again in its turn. */
final class Chores implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Chores.class.getName());

  private final ScheduledExecutorService quick = threadNamed("beandeck-tokens");
  private final ScheduledExecutorService slow = threadNamed("beandeck-tokens-slow");
  private final Map<String, String> failures = new ConcurrentHashMap<>();

  /** For work of a few milliseconds, which must not queue behind an import or a purge. */
  void often(String name, Duration pause, Runnable chore) {
    var unused =
        quick.scheduleWithFixedDelay(
            () -> run(name, chore), pause.toMillis(), pause.toMillis(), TimeUnit.MILLISECONDS);
  }

  void slowly(String name, Duration pause, Runnable chore) {
    var unused =
        slow.scheduleWithFixedDelay(
            () -> run(name, chore), 0, pause.toMillis(), TimeUnit.MILLISECONDS);
  }

  void atOnce(String name, Runnable chore) {
    quick.execute(() -> run(name, chore));
  }

  /** For work that may wait on the database for as long as that likes. */
  void apart(String threadName, Runnable chore) {
    var thread = new Thread(chore, threadName);
    thread.setDaemon(true);
    thread.start();
  }

  Executor later(String name) {
    return chore -> slow.execute(() -> run(name, chore));
  }

  /** Runs on the caller's thread. A run of failures is logged once. */
  boolean run(String name, Runnable chore) {
    try {
      chore.run();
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

  /** The reason for each chore whose last run failed. */
  JsonObject failures() {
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
