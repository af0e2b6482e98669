package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.notifications.WorkInProgress;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.sessions.Session;

/**
 * Counts the persistence contexts that are open. One that read an object before it was invalidated
 * commits without updating the invalid entry, and a reload that overlaps that commit leaves the old
 * row cached as valid. A check can find all such entries only once those contexts have closed.
 */
public final class OpenContexts {

  private static final String COUNTER = "beandeck.openContexts";

  private final WorkInProgress contexts = new WorkInProgress();

  public void opened(Session unitOfWork) {
    unitOfWork.setProperty(COUNTER, contexts.begin());
  }

  public void closed(Session unitOfWork) {
    if (unitOfWork.getProperties().remove(COUNTER) instanceof LongAdder open) {
      open.decrement();
    }
  }

  void awaitOpenContexts() {
    contexts.awaitStartedWork();
  }
}
