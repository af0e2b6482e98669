package dev.beandeck.connector.eclipselink;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Short waits that follow a change. They are not cut short by an interrupt, and leave it set. */
final class Waiting {

  private static final Duration POLL = Duration.ofMillis(1);

  private Waiting() {}

  static void pause(Duration duration) {
    until(() -> false, duration);
  }

  static void until(BooleanSupplier done, Duration atMost) {
    long deadline = System.nanoTime() + atMost.toNanos();
    while (!done.getAsBoolean() && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(POLL.toNanos());
    }
  }
}
