package dev.beandeck.connector.oauth;

import dev.beandeck.connector.oauth.ledger.Entry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.Consumer;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;

/**
 * Gathers the tokens of client credentials while they come close upon each other, so that one
 * commit enters many. A commit for each would cost a busy server a third of its rate.
 */
final class Rush {
  /** How long a token waits for its batch, and so how long other nodes cannot list it. */
  static final Duration PAUSE = Duration.ofMillis(100);

  private static final Duration CLOSE = Duration.ofMillis(10);

  /** A new authorization, and the entry of its one token. */
  record Arrival(OAuth2Authorization authorization, Entry entry) {}

  private final BlockingQueue<Arrival> waiting = new ArrayBlockingQueue<>(1_000);
  private final Consumer<List<Arrival>> entering;
  private volatile long lastAt = System.nanoTime() - CLOSE.toNanos();
  private volatile boolean over;

  Rush(Consumer<List<Arrival>> entering) {
    this.entering = entering;
  }

  /** Whether a token that has just been issued comes close upon the last, and may wait. */
  boolean isOnFor(OAuth2Authorization authorization) {
    if (!AuthorizationGrantType.CLIENT_CREDENTIALS.equals(authorization.getAuthorizationGrantType())
        || Authorizations.countTokens(authorization) != 1
        || authorization.getAccessToken() == null
        || !authorization.getAccessToken().isActive()) {
      return false;
    }
    long before = lastAt;
    lastAt = System.nanoTime();
    return !over && (lastAt - before < CLOSE.toNanos() || !waiting.isEmpty());
  }

  /** Returns false if there is no room, and the caller is to enter the token itself. */
  boolean takes(Arrival arrival) {
    return waiting.offer(arrival);
  }

  /** Returns once all that was taken before the call has been entered. */
  synchronized void enterWaiting() {
    List<Arrival> batch = new ArrayList<>();
    if (waiting.drainTo(batch) > 0) {
      entering.accept(batch);
    }
  }

  /** For the server's shutdown, after which no batch might follow. */
  void end() {
    over = true;
    enterWaiting();
  }
}
