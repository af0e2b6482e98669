package dev.beandeck.connector.oauth;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/** Waits for a condition, with a limit that only a real failure reaches. */
public final class Wait {
  private Wait() {}

  public static void until(ThrowingRunnable assertion) {
    Awaitility.await()
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(assertion);
  }

  /** Issue times and cut-offs are compared in whole milliseconds. */
  static void forNextMillisecond() {
    long start = System.currentTimeMillis();
    while (System.currentTimeMillis() <= start) {
      Thread.onSpinWait();
    }
  }
}
