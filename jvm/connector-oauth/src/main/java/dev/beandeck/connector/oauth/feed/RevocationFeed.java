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
  /** A resource server, and the last revision that it has confirmed. */
  private record Subscriber(String name, String client, long revision, long lastSeenAt) {}

  private record PageRequest(long after, FeedFormat format) {}

  private record Waiter(PageRequest request, long until, CompletableFuture<String> answer) {}

  private static final int MAX_SUBSCRIBERS = 1_000;
  private static final long FORGOTTEN_AFTER_MS = 600_000;

  private final Map<List<String>, Subscriber> subscribers = new ConcurrentHashMap<>();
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
    subscribers.values().removeIf(subscriber -> now - subscriber.lastSeenAt() > FORGOTTEN_AFTER_MS);
    List<String> key = List.of(client, name);
    if (subscribers.size() < MAX_SUBSCRIBERS || subscribers.containsKey(key)) {
      subscribers.put(key, new Subscriber(name, client, known, now));
    }
    var request = new PageRequest(known, format);
    if (known < latest || wait.isZero()) {
      return CompletableFuture.completedFuture(page(request, latest));
    }
    var waiter = new Waiter(request, now + wait.toMillis(), new CompletableFuture<>());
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
      Map<PageRequest, String> pages = new HashMap<>();
      for (Waiter waiter : present) {
        if (waiter.request().after() != latest || waiter.until() <= clock.millis()) {
          waiter
              .answer()
              .complete(pages.computeIfAbsent(waiter.request(), request -> page(request, latest)));
        }
      }
    } catch (RuntimeException failure) {
      present.forEach(waiter -> waiter.answer().completeExceptionally(failure));
    }
    waiters.removeIf(waiter -> waiter.answer().isDone());
  }

  /** Cancels the waiting requests, so that they do not delay the server's shutdown. */
  public void close() {
    closed = true;
    waiters.forEach(waiter -> waiter.answer().cancel(false));
  }

  public JsonObject subscribers() {
    long now = clock.millis();
    return new Table<Subscriber>()
        .column("name", Subscriber::name)
        .column("client", Subscriber::client)
        .column("revision", Subscriber::revision)
        .column("ageMs", subscriber -> now - subscriber.lastSeenAt())
        .of(
            subscribers.values().stream()
                .filter(subscriber -> now - subscriber.lastSeenAt() <= FORGOTTEN_AFTER_MS)
                .toList());
  }

  private String page(PageRequest request, long latest) {
    long known = request.after() <= latest ? request.after() : -1;
    Filter deniable =
        Filter.jwt(true).and(Filter.unexpiredAt(clock.millis() - Entry.CLOCK_SKEW_MS));
    List<Ledger.Denial> revoked =
        known == latest ? List.of() : ledger.denialsAfter(Math.max(known, 0), deniable);
    return new JsonObject()
        .put("cursor", ledger.id() + "." + latest)
        .put("revoked", request.format().entries(revoked))
        .toJson();
  }

  /** Empty for the cursor of another ledger, which therefore reads from the start. */
  private Optional<Long> revisionOf(String cursor) {
    Matcher parts = Pattern.compile(Pattern.quote(ledger.id()) + "\\.(\\d{1,18})").matcher(cursor);
    return parts.matches() ? Optional.of(Long.valueOf(parts.group(1))) : Optional.empty();
  }
}
