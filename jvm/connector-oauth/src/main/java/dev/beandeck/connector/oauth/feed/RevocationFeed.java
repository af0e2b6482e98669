package dev.beandeck.connector.oauth.feed;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells resource servers which JWTs to deny, as docs/revocation-feed.md specifies. */
public final class RevocationFeed {
  /** A resource server, and the last revision that it has said it has. */
  private record Follower(String name, String client, long revision, long lastSeenAt) {}

  private record Wanted(long after, FeedFormat format) {}

  private record Waiter(Wanted wanted, long until, CompletableFuture<String> answer) {}

  private static final int MOST_FOLLOWERS = 1_000;
  private static final long FORGOTTEN_AFTER_MS = 600_000;

  private final Map<List<String>, Follower> followers = new ConcurrentHashMap<>();
  private final Set<Waiter> waiters = ConcurrentHashMap.newKeySet();
  private final Ledger ledger;
  private final Clock clock;
  private volatile boolean closed;

  public RevocationFeed(Ledger ledger, Clock clock) {
    this.ledger = ledger;
    this.clock = clock;
  }

  /** Answers at once unless the cursor is the latest, and otherwise when it no longer is. */
  CompletableFuture<String> after(
      String cursor, FeedFormat format, Duration wait, String name, String client) {
    long latest = ledger.revision();
    long known = revisionOf(cursor).filter(revision -> revision <= latest).orElse(-1L);
    long now = clock.millis();
    followers.values().removeIf(follower -> now - follower.lastSeenAt() > FORGOTTEN_AFTER_MS);
    List<String> key = List.of(client, name);
    if (followers.size() < MOST_FOLLOWERS || followers.containsKey(key)) {
      followers.put(key, new Follower(name, client, known, now));
    }
    var wanted = new Wanted(known, format);
    if (known < latest || wait.isZero()) {
      return CompletableFuture.completedFuture(page(wanted, latest));
    }
    var waiter = new Waiter(wanted, now + wait.toMillis(), new CompletableFuture<>());
    waiters.add(waiter);
    if (closed) {
      close();
    }
    return waiter.answer();
  }

  /**
   * Each answer follows a read of the ledger, so that even an empty one proves the list current.
   */
  public synchronized void answerWaiters() {
    List<Waiter> present = List.copyOf(waiters);
    if (present.isEmpty()) {
      return;
    }
    try {
      long latest = ledger.revision();
      Map<Wanted, String> pages = new HashMap<>();
      for (Waiter waiter : present) {
        if (waiter.wanted().after() != latest || waiter.until() <= clock.millis()) {
          waiter
              .answer()
              .complete(pages.computeIfAbsent(waiter.wanted(), wanted -> page(wanted, latest)));
        }
      }
    } catch (RuntimeException failure) {
      present.forEach(waiter -> waiter.answer().completeExceptionally(failure));
    }
    waiters.removeIf(waiter -> waiter.answer().isDone());
  }

  /** Lets go of those who wait, so that they do not hold up the server's shutdown. */
  public void close() {
    closed = true;
    waiters.forEach(waiter -> waiter.answer().cancel(false));
  }

  public JsonObject followers() {
    long now = clock.millis();
    return new Table<Follower>()
        .column("name", Follower::name)
        .column("client", Follower::client)
        .column("revision", Follower::revision)
        .column("ageMs", follower -> now - follower.lastSeenAt())
        .of(
            followers.values().stream()
                .filter(follower -> now - follower.lastSeenAt() <= FORGOTTEN_AFTER_MS)
                .toList());
  }

  private String page(Wanted wanted, long latest) {
    long known = wanted.after() <= latest ? wanted.after() : -1;
    Filter deniable =
        Filter.jwt(true).and(Filter.unexpiredAt(clock.millis() - Entry.CLOCK_SKEW_MS));
    List<Ledger.Denial> revoked =
        known == latest ? List.of() : ledger.denialsAfter(Math.max(known, 0), deniable);
    return new JsonObject()
        .put("cursor", ledger.id() + "." + latest)
        .put("revoked", wanted.format().entries(revoked))
        .toJson();
  }

  /** Empty for the cursor of another ledger, which therefore reads from the start. */
  private Optional<Long> revisionOf(String cursor) {
    Matcher parts = Pattern.compile(Pattern.quote(ledger.id()) + "\\.(\\d{1,18})").matcher(cursor);
    return parts.matches() ? Optional.of(Long.valueOf(parts.group(1))) : Optional.empty();
  }
}
