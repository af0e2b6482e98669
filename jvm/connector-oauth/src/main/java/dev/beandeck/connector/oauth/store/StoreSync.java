package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Ledger;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;

/**
 * Brings the ledger up to date with a store that can be listed. Every ledger imports the store when
 * it opens. One that does not see every save, because it is in one node's memory or belongs to the
 * agent, goes on reading the store.
 */
public final class StoreSync {

  /** A database may round a time to the second. */
  private static final long ROUNDING_MS = 1_000;

  /** For the clocks of other nodes, and for transactions that commit late. */
  private static final long OVERLAP_MS = 10_000;

  /** The pause after a listing is this many times its duration, to limit the database load. */
  private static final int PAUSE_FACTOR = 20;

  private final Optional<StoredAuthorizations> stored;
  private final RecordingStore store;
  private final Ledger ledger;
  private final boolean continuous;
  private final Clock clock;
  private final LongAdder imported = new LongAdder();
  private final LongAdder unreadable = new LongAdder();
  private volatile boolean importing;
  private volatile boolean importFailed;
  private long caughtUpTo;
  private long pausedUntil;

  public StoreSync(
      OAuth2AuthorizationService original,
      RecordingStore store,
      Ledger ledger,
      boolean continuous,
      Clock clock) {
    this.stored = StoredAuthorizations.of(original);
    this.store = store;
    this.ledger = ledger;
    this.continuous = continuous;
    this.clock = clock;
    this.caughtUpTo = clock.millis();
  }

  /** Whether the store, and not the ledger, is what makes a revocation last. */
  public boolean isContinuous() {
    return continuous;
  }

  public boolean canListStore() {
    return stored.isPresent() && !importFailed;
  }

  /** Nodes may run this at the same time, and at every start: known families are skipped. */
  public void startImport(Executor background) {
    importing = stored.isPresent();
    background.execute(
        () -> {
          try {
            forEachPage(
                StoredAuthorizations.Query.ALL,
                page -> unknownAmong(page).forEach(this::importOne));
          } catch (RuntimeException failure) {
            importFailed = true;
            throw failure;
          } finally {
            importing = false;
          }
        });
  }

  public JsonObject describeImport() {
    return new JsonObject()
        .put("running", importing)
        .put("imported", imported.sum())
        .put("unreadable", unreadable.sum());
  }

  /** Adds what was issued elsewhere since the last call, unless that call was only just now. */
  public synchronized void catchUpIfDue() {
    if (clock.millis() >= pausedUntil) {
      catchUp();
    }
  }

  public synchronized void catchUp() {
    if (continuous && canListStore()) {
      long start = clock.millis();
      forEachPage(
          new StoredAuthorizations.Query(null, null, caughtUpTo - OVERLAP_MS),
          page -> unknownAmong(page).forEach(this::tryToRead));
      caughtUpTo = start;
      pausedUntil = start + PAUSE_FACTOR * (clock.millis() - start);
    }
  }

  /** Reads these tokens' authorizations again, as another node may have changed them. */
  public boolean refresh(List<Entry> entries) {
    if (!continuous || !canListStore()) {
      return false;
    }
    entries.stream()
        .filter(entry -> entry.isAcceptedAt(clock.millis()))
        .map(Entry::family)
        .distinct()
        .forEach(this::tryToRead);
    return true;
  }

  /**
   * Adds the authorizations of a principal, a client or (with neither) all, and returns their ids.
   * A ledger in memory may not have room for them all.
   */
  public List<String> addAllOf(String principal, String registeredClientId) {
    List<String> families = new ArrayList<>();
    if (continuous && canListStore()) {
      forEachPage(
          new StoredAuthorizations.Query(principal, registeredClientId, null),
          page -> {
            unknownAmong(page).forEach(this::tryToRead);
            page.forEach(row -> families.add(row.id()));
          });
    }
    return families;
  }

  private void forEachPage(
      StoredAuthorizations.Query query, Consumer<List<StoredAuthorizations.Row>> action) {
    stored.ifPresent(
        list ->
            list.list(
                query,
                clock.millis() - Entry.CLOCK_SKEW_MS,
                page -> {
                  if (Thread.currentThread().isInterrupted()) {
                    throw new CancellationException("The connector has stopped");
                  }
                  action.accept(page);
                }));
  }

  /** The families that have issued a token since the newest that the ledger has of them. */
  private List<String> unknownAmong(List<StoredAuthorizations.Row> rows) {
    Map<String, Long> known =
        ledger.lastIssues(rows.stream().map(StoredAuthorizations.Row::id).toList());
    return rows.stream()
        .filter(
            row ->
                !known.containsKey(row.id())
                    || known.get(row.id()) < row.lastIssuedAt() - ROUNDING_MS)
        .map(StoredAuthorizations.Row::id)
        .toList();
  }

  private void importOne(String family) {
    (tryToRead(family) ? imported : unreadable).increment();
  }

  private boolean tryToRead(String family) {
    try {
      store.readIntoLedger(family);
      return true;
    } catch (RuntimeException failure) {
      // The store throws if the row's client is gone, or if it cannot deserialize the row.
      return false;
    }
  }
}
