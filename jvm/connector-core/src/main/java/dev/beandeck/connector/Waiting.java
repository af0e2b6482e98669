package dev.beandeck.connector;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Short waits. An interrupt does not end them, and stays set. */
public final class Waiting {

  private static final Duration POLL = Duration.ofMillis(1);

  private Waiting() {}

  public static void pause(Duration duration) {
    until(() -> false, duration);
  }

  public static void until(BooleanSupplier done, Duration atMost) {
    long deadline = System.nanoTime() + atMost.toNanos();
    while (!done.getAsBoolean() && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(POLL.toNanos());
    }
  }
}
