package dev.beandeck.connector.eclipselink.statistics;

import dev.beandeck.connector.unit.ProviderUnit;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.sessions.SessionProfiler;

/** Counts the messages of cache coordination, which EclipseLink tells only to its profiler. */
public final class CoordinationCounter {

  private final LongAdder sent = new LongAdder();
  private final LongAdder received = new LongAdder();

  public void occurred(String event) {
    if (SessionProfiler.RcmReceived.equals(event)) {
      received.increment();
    }
  }

  /**
   * EclipseLink reports a sent message only if the application has a command converter. It always
   * starts this timer, but for receiving as well, and only the caller tells the two apart.
   */
  public void timerStarted(String timer) {
    if (SessionProfiler.CacheCoordination.equals(timer) && isSending()) {
      sent.increment();
    }
  }

  private static boolean isSending() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .filter(frame -> frame.getClassName().contains(".sessions.coordination."))
                    .findFirst())
        .filter(caller -> caller.getMethodName().equals("propagateCommand"))
        .isPresent();
  }

  public ProviderUnit.Coordination totals() {
    return new ProviderUnit.Coordination(sent.sum(), received.sum());
  }
}
