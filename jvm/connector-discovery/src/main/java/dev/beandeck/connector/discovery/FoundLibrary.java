package dev.beandeck.connector.discovery;

import java.util.List;

/** One library in one class loader, as the latest scan found it. */
public final class FoundLibrary {

  /** Whether the library's integration ran, and if not, why. */
  public enum State {
    ATTACHED,
    NO_INTEGRATION,
    UNSUPPORTED_VERSION,
    UNSUPPORTED_JAVA,
    STARTING
  }

  private final Library library;
  private final String version;
  private final State state;
  private final Coverage coverage;

  FoundLibrary(Library library, String version, State state, Coverage coverage) {
    this.library = library;
    this.version = version;
    this.state = state;
    this.coverage = coverage;
  }

  public Library getLibrary() {
    return library;
  }

  /** Null if it is unknown. */
  public String getVersion() {
    return version;
  }

  public State getState() {
    return state;
  }

  /** The number of units or pools that are watched. */
  public int getWatched() {
    return coverage.watched;
  }

  public List<String> getWaiting() {
    return coverage.waiting;
  }

  public List<String> getProblems() {
    return coverage.problems;
  }
}
