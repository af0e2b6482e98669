package dev.beandeck.connector;

/**
 * What happened to an operation, for a caller that never got its answer.
 *
 * @param state {@code applied}, {@code refused}, {@code running} or {@code never}
 */
public record Settlement(String state, String reason) {

  static final Settlement RUNNING = new Settlement("running", null);
  static final Settlement NEVER = new Settlement("never", null);

  static Settlement of(Outcome outcome) {
    return new Settlement(outcome.applied() ? "applied" : "refused", outcome.reason());
  }
}
