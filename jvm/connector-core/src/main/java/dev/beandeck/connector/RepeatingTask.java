package dev.beandeck.connector;

import dev.beandeck.connector.discovery.Threads;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** A thread that pauses and runs a task until it is stopped. It can be restarted if it dies. */
public final class RepeatingTask {

  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

  private final String job;
  private final Duration pause;
  private final Runnable task;
  private final Runnable onExit;
  private final Semaphore wakeUps = new Semaphore(0);
  private volatile boolean stopped;
  private Thread thread;

  /** {@code onExit} runs on the thread, however it ends. */
  public RepeatingTask(String job, Duration pause, Runnable task, Runnable onExit) {
    this.job = job;
    this.pause = pause;
    this.task = task;
    this.onExit = onExit;
  }

  public synchronized void ensureRunning() {
    if (!stopped && (thread == null || !thread.isAlive())) {
      thread = Threads.startDaemon(job, this::run);
    }
  }

  /** Ends the current or the next pause. */
  public void wake() {
    wakeUps.release();
  }

  public boolean isStopped() {
    return stopped;
  }

  /** Waits briefly for a running task. An interrupt could close a connection that it borrowed. */
  public synchronized void stop() {
    stopped = true;
    wake();
    try {
      if (thread != null) {
        thread.join(STOP_TIMEOUT.toMillis());
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      while (awaitNextRun()) {
        task.run();
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } finally {
      onExit.run();
    }
  }

  private boolean awaitNextRun() throws InterruptedException {
    if (!stopped && wakeUps.tryAcquire(pause.toMillis(), TimeUnit.MILLISECONDS)) {
      wakeUps.drainPermits();
    }
    return !stopped;
  }
}
