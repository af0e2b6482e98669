package dev.beandeck.connector.discovery;

import java.util.Arrays;
import java.util.List;

/**
 * Creates Beandeck's threads, and lists the JVM's. It is here because this module runs on Java 8.
 */
public final class Threads {

  private Threads() {}

  /** Named {@code beandeck-<job>}. As a daemon, it never keeps the JVM from ending. */
  public static Thread newDaemon(String job, Runnable task) {
    Thread thread = new Thread(task, "beandeck-" + job);
    thread.setDaemon(true);
    return thread;
  }

  public static Thread startDaemon(String job, Runnable task) {
    Thread thread = newDaemon(job, task);
    thread.start();
    return thread;
  }

  /** Takes no stack traces, which would pause the application. */
  public static List<Thread> all() {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    // With room for those that start meanwhile.
    Thread[] threads = new Thread[2 * root.activeCount() + 16];
    return Arrays.asList(threads).subList(0, root.enumerate(threads));
  }
}
