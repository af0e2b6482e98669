package dev.beandeck.connector.postgres;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** A thread that repeats one step until it is stopped, and can be revived if something ends it. */
final class Worker {

  private final String name;
  private final Duration pause;
  private final Runnable step;
  private final Runnable atEnd;
  private final Semaphore wakeUps = new Semaphore(0);
  private volatile boolean stopped;
  private Thread thread;

  Worker(String name, Duration pause, Runnable step, Runnable atEnd) {
    this.name = name;
    this.pause = pause;
    this.step = step;
    this.atEnd = atEnd;
  }

  synchronized void ensureRunning() {
    if (!stopped && (thread == null || !thread.isAlive())) {
      thread = new Thread(this::run, name);
      thread.setDaemon(true);
      thread.start();
    }
  }

  /** Cuts the current or the next pause short. */
  void wake() {
    wakeUps.release();
  }

  boolean isStopped() {
    return stopped;
  }

  synchronized void stop(Duration patience) {
    stopped = true;
    wake();
    try {
      if (thread != null) {
        thread.join(patience.toMillis());
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      while (!stopped) {
        step.run();
        if (wakeUps.tryAcquire(pause.toMillis(), TimeUnit.MILLISECONDS)) {
          wakeUps.drainPermits();
        }
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } finally {
      atEnd.run();
    }
  }
}
