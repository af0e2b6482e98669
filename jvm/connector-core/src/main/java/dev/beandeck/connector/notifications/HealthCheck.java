package dev.beandeck.connector.notifications;

import dev.beandeck.connector.RepeatingTask;
import dev.beandeck.connector.Waiting;
import dev.beandeck.connector.notifications.Fault.Code;
import java.sql.SQLException;
import java.time.Duration;
import java.util.function.LongPredicate;

/**
 * Checks at intervals that a database still announces changes, and reports a failed check in the
 * feed. It has its own thread, so that a slow database delays no invalidation.
 */
public final class HealthCheck {

  private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(4);

  /** What one database needs to have checked. */
  public interface DatabaseTask {
    void run() throws SQLException;
  }

  private final ChangeFeed feed;
  private final DatabaseTask check;
  private final RepeatingTask thread;
  private volatile long lastCheckStartedNanos = System.nanoTime();

  /** {@code onExit} runs on the check's thread, however it ends. */
  public HealthCheck(
      String database, Duration interval, ChangeFeed feed, DatabaseTask check, Runnable onExit) {
    this.feed = feed;
    this.check = check;
    thread =
        new RepeatingTask(database + "-health-check", interval, this::runHere, () -> exit(onExit));
  }

  /** The first check follows after one interval, or at {@link #runSoon}. */
  public void ensureRunning() {
    thread.ensureRunning();
  }

  public void runSoon() {
    thread.wake();
  }

  /** Runs one check on the calling thread. */
  public void runHere() {
    long started = System.nanoTime();
    try {
      check.run();
    } catch (SQLException | RuntimeException | LinkageError failure) {
      feed.checkFailed(Fault.causedBy(Code.CHECK_FAILED, null, failure));
    }
    lastCheckStartedNanos = started;
  }

  /**
   * Asks for a check now, and waits a few seconds at most for it and for the condition.
   *
   * @param condition is given the {@link System#nanoTime} of this call
   * @return whether the check has ended
   */
  public boolean probe(LongPredicate condition) {
    long asked = System.nanoTime();
    runSoon();
    Waiting.until(() -> lastCheckStartedNanos - asked > 0 && condition.test(asked), PROBE_TIMEOUT);
    return lastCheckStartedNanos - asked > 0;
  }

  public void stop() {
    thread.stop();
  }

  private void exit(Runnable onExit) {
    if (!thread.isStopped()) {
      feed.checkFailed(Fault.of(Code.STOPPED));
    }
    onExit.run();
  }
}
