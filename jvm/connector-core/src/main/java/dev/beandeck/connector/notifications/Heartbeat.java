package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonObject;
import java.sql.SQLException;
import java.time.Duration;
import java.util.UUID;

/**
 * A message that goes through the database and back. Only one is pending at a time, so that a later
 * one cannot hide the loss of an earlier one.
 */
public final class Heartbeat {

  private static final double NANOS_PER_MS = 1e6;

  /** Passes a token to the database. */
  public interface Sender {
    void send(String token) throws SQLException;
  }

  private String pendingToken;
  private boolean accepted;
  private long sentNanos;
  private Long returnedNanos;
  private long returnedOneSentNanos;
  private Double lagMs;

  /** Sends a heartbeat, unless one is still on its way. The database call holds no lock. */
  public void send(Sender sender) throws SQLException {
    String token = UUID.randomUUID().toString();
    if (!begin(token)) {
      return;
    }
    try {
      sender.send(token);
    } catch (SQLException | RuntimeException unsent) {
      discardPending();
      throw unsent;
    }
    accepted(token);
  }

  private synchronized boolean begin(String token) {
    if (pendingToken != null) {
      return false;
    }
    pendingToken = token;
    accepted = false;
    sentNanos = System.nanoTime();
    return true;
  }

  /** The database has taken the token, so from now on it must come back. */
  private synchronized void accepted(String token) {
    accepted |= token.equals(pendingToken);
  }

  /** Returns false for the token of another listener, or one that was given up. */
  public synchronized boolean arrived(String token) {
    if (!token.equals(pendingToken)) {
      return false;
    }
    pendingToken = null;
    returnedNanos = System.nanoTime();
    returnedOneSentNanos = sentNanos;
    lagMs = (returnedNanos - sentNanos) / NANOS_PER_MS;
    return true;
  }

  public synchronized void discardPending() {
    pendingToken = null;
    lagMs = null;
  }

  public synchronized boolean isOverdue(Duration limit) {
    return pendingToken != null && accepted && System.nanoTime() - sentNanos > limit.toNanos();
  }

  public synchronized boolean hasReturnedOneSentAfter(long nanos) {
    return returnedNanos != null && returnedOneSentNanos - nanos >= 0;
  }

  /** The time that the last one took, or null. */
  synchronized Double lagMs() {
    return lagMs;
  }

  synchronized JsonObject toJson() {
    return new JsonObject()
        .put("lagMs", lagMs)
        .put("ageMs", ChangeFeed.msSince(returnedNanos))
        .put("waitingMs", pendingToken == null ? null : ChangeFeed.msSince(sentNanos));
  }
}
