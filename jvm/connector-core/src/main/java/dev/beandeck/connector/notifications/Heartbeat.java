package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonObject;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;

/**
 * A message that goes through the database and back. Only one travels at a time, so that a later
 * one cannot hide the loss of an earlier.
 */
public final class Heartbeat {

  private static final double NANOS_PER_MS = 1e6;

  private String travelling;
  private boolean accepted;
  private long sentNanos;
  private Long returnedNanos;
  private long returnedOneSentNanos;
  private Double lagMs;

  /** The token to send, unless one is still on its way. */
  public synchronized Optional<String> depart() {
    if (travelling != null) {
      return Optional.empty();
    }
    travelling = UUID.randomUUID().toString();
    accepted = false;
    sentNanos = System.nanoTime();
    return Optional.of(travelling);
  }

  /** The database has taken the token, so from now on silence is evidence. */
  public synchronized void accepted(String token) {
    accepted |= token.equals(travelling);
  }

  /** Returns false for the token of another listener, or one that was given up. */
  public synchronized boolean arrived(String token) {
    if (!token.equals(travelling)) {
      return false;
    }
    travelling = null;
    returnedNanos = System.nanoTime();
    returnedOneSentNanos = sentNanos;
    lagMs = (returnedNanos - sentNanos) / NANOS_PER_MS;
    return true;
  }

  public synchronized void giveUp() {
    travelling = null;
    lagMs = null;
  }

  public synchronized boolean isOverdue(Duration limit) {
    return travelling != null && accepted && System.nanoTime() - sentNanos > limit.toNanos();
  }

  public synchronized boolean hasReturnedOneSentAfter(long nanos) {
    return returnedNanos != null && returnedOneSentNanos - nanos >= 0;
  }

  synchronized JsonObject toJson() {
    return new JsonObject()
        .put("lagMs", lagMs)
        .put("ageMs", ChangeFeed.msSince(returnedNanos))
        .put("waitingMs", travelling == null ? null : ChangeFeed.msSince(sentNanos));
  }
}
