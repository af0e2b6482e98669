package dev.beandeck.connector.eclipselink;

import org.eclipse.persistence.sessions.Session;

/**
 * The persistence contexts that are open. One that read an object before it was invalidated commits
 * without updating the invalid entry, and a reload that overlaps that commit leaves the old row
 * cached as valid. Only once such contexts have ended can a check find all the damage.
 */
final class OpenContexts {

  private static final String GENERATION = "beandeck.openContexts";

  private final InFlight contexts = new InFlight();

  /** For a context that has just opened, and that leaves the generation as it closes. */
  InFlight.Generation join() {
    return contexts.begin();
  }

  /** The same for a caller that has nowhere to keep the generation. */
  void opened(Session unitOfWork) {
    unitOfWork.setProperty(GENERATION, join());
  }

  void closed(Session unitOfWork) {
    if (unitOfWork.getProperties().remove(GENERATION) instanceof InFlight.Generation joined) {
      joined.leave();
    }
  }

  void awaitThoseOpen() {
    contexts.awaitThoseBegun();
  }
}
