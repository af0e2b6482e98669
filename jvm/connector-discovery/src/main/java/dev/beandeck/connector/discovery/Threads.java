package dev.beandeck.connector.discovery;

import java.util.Arrays;
import java.util.List;

/** Lists threads without taking their stack traces, which would pause the application. */
public final class Threads {

  private Threads() {}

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
