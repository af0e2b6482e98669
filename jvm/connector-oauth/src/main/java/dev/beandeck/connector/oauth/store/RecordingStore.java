package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.claims.CustomizerPostProcessor;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Kind;
import dev.beandeck.connector.oauth.ledger.Status;
import dev.beandeck.connector.oauth.support.BackgroundTasks;
import java.time.Clock;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;

/**
 * Wraps the application's store, records its tokens in the ledger and applies revocations.
 *
 * <p>The store overwrites whole authorizations, so a refresh in flight would save over a
 * revocation. The ledger therefore overrides the store. A revocation marks the ledger and then
 * reads it again; a save adds its tokens and then does the same. However two nodes interleave, one
 * of them sees the other's write, with no lock between them.
 */
public final class RecordingStore implements OAuth2AuthorizationService {
  /** A token request must not fail because the ledger did, so failures are only reported. */
  private static final String UPDATING_LEDGER = "Updating the token ledger";

  public static final String WRITING_REVOCATIONS = "Writing revocations to the store";
  private static final int MAX_BACKLOG = 10_000;

  private static final ThreadLocal<Boolean> SAVED = new ThreadLocal<>();

  private final OAuth2AuthorizationService store;
  private final LedgerWriter writer;
  private final BackgroundTasks tasks;
  private final Queue<OAuth2Authorization> backlog = new LinkedBlockingQueue<>(MAX_BACKLOG);
  private final LongAdder missed = new LongAdder();
  private final AuthorizationLocks locks = new AuthorizationLocks();

  private final UnreadableAuthorizations unreadable;

  public RecordingStore(
      OAuth2AuthorizationService store, LedgerWriter writer, BackgroundTasks tasks, Clock clock) {
    this.unreadable = new UnreadableAuthorizations(clock);
    this.store = store;
    this.writer = writer;
    this.tasks = tasks;
  }

  /** Whether this thread has saved an authorization since the last call. */
  static boolean takeSavedFlag() {
    boolean saved = SAVED.get() != null;
    SAVED.remove();
    return saved;
  }

  @Override
  public void save(OAuth2Authorization given) {
    SAVED.set(true);
    Integer rulesVersion = CustomizerPostProcessor.takeAppliedVersion();
    OAuth2Authorization authorization = ExchangeSource.addTo(given);
    var revokedMeanwhile = new AtomicBoolean();
    locks.withLock(
        authorization.getId(),
        () -> {
          store.save(authorization);
          if (!tasks.run(
              UPDATING_LEDGER, () -> record(authorization, rulesVersion, revokedMeanwhile))) {
            retryLater(authorization);
          }
        });
    if (unreadable.isDueForReadBack(authorization)) {
      tasks
          .slowExecutor("Reading an authorization back")
          .execute(() -> readBack(authorization.getId()));
    }
    if (revokedMeanwhile.get()) {
      throw new OAuth2AuthenticationException(OAuth2ErrorCodes.INVALID_GRANT);
    }
  }

  private void record(
      OAuth2Authorization saved, Integer rulesVersion, AtomicBoolean revokedMeanwhile) {
    boolean isNew = writer.recordIfNew(saved, rulesVersion);
    if (!isNew) {
      writeLater(writer.record(saved, rulesVersion), saved.getId());
    }
    boolean issues = saved.getAccessToken() != null && saved.getAccessToken().isActive();
    boolean sourceRevoked = issues && writer.recordExchange(saved);
    if (isNew && !sourceRevoked) {
      return;
    }
    List<Entry> family = writer.family(saved.getId());
    if (sourceRevoked || LedgerWriter.isEnded(family)) {
      revokedMeanwhile.set(issues);
      writeLater(writer.endFamily(saved.getId()), saved.getId());
    }
    saveRevocations(saved, family);
  }

  /**
   * The tokens of other families were exchanged from this one's, and the store does not know that
   * they have ended.
   */
  private void writeLater(List<Entry> revoked, String ownFamily) {
    revoked.stream()
        .map(Entry::family)
        .filter(family -> !family.equals(ownFamily))
        .forEach(
            family ->
                tasks.slowExecutor(WRITING_REVOCATIONS).execute(() -> writeRevocations(family)));
  }

  private void readBack(String family) {
    try {
      unreadable.watch(() -> store.findById(family));
    } catch (RuntimeException noted) {
      // Its message may quote the stored token.
    }
  }

  @Override
  public void remove(OAuth2Authorization authorization) {
    store.remove(authorization);
    tasks.run(
        UPDATING_LEDGER,
        () -> {
          // A JWT that the ledger has missed must still reach the revocation feed.
          writer.addMissing(authorization);
          writeLater(writer.endFamily(authorization.getId()), authorization.getId());
        });
  }

  @Override
  public OAuth2Authorization findById(String id) {
    return withRevocations(unreadable.watch(() -> store.findById(id)), false);
  }

  @Override
  public OAuth2Authorization findByToken(String token, OAuth2TokenType type) {
    OAuth2Authorization found = unreadable.watch(() -> store.findByToken(token, type));
    if (OAuth2TokenType.ACCESS_TOKEN.equals(type)) {
      ExchangeSource.noteLookup(found);
    }
    return withRevocations(found, type == null);
  }

  /** Records what was saved while the ledger failed: a JWT may never be looked up again. */
  public void retryFailedWrites() {
    // One that still fails goes to the end, so that it cannot block the others forever.
    for (OAuth2Authorization saved = backlog.poll(); saved != null; saved = backlog.poll()) {
      try {
        writer.retry(saved);
      } catch (RuntimeException failure) {
        retryLater(saved);
        throw failure;
      }
    }
  }

  /**
   * Brings a family's entries in line with the store. One that is being saved just now is left to
   * that save, or its tokens would never be counted as issued.
   */
  void readIntoLedger(String family) {
    locks.withLock(
        family,
        () -> {
          OAuth2Authorization stored = store.findById(family);
          if (stored == null) {
            writer.reconcileDeletion(family);
          } else {
            writer.reconcile(stored);
          }
        });
  }

  /** The classes that the store has failed to deserialize. */
  public JsonObject unreadableClasses() {
    return unreadable.describe();
  }

  /** The saves for which the backlog had no room. */
  public long missed() {
    return missed.sum();
  }

  /**
   * Writes the ledger's revocations to the store. Returns false if the store has no such
   * authorization.
   */
  public boolean writeRevocations(String family) {
    var found = new AtomicBoolean();
    locks.withLock(
        family,
        () -> {
          OAuth2Authorization stored = store.findById(family);
          if (stored != null) {
            found.set(true);
            saveRevocations(stored, writer.addMissing(stored));
          }
        });
    return found.get();
  }

  private void retryLater(OAuth2Authorization saved) {
    if (!backlog.offer(saved)) {
      missed.increment();
    }
  }

  private void saveRevocations(OAuth2Authorization stored, List<Entry> family) {
    OAuth2Authorization invalidated = revokedAs(family, stored, false);
    if (!invalidated.equals(stored)) {
      store.save(invalidated);
    }
  }

  private OAuth2Authorization withRevocations(OAuth2Authorization stored, boolean idTokenToo) {
    var result = new AtomicReference<>(stored);
    if (stored != null) {
      tasks.run(
          UPDATING_LEDGER,
          () -> result.set(revokedAs(writer.addMissing(stored), stored, idTokenToo)));
    }
    return result.get();
  }

  /**
   * Signing out takes an ID token as its hint, and must go on working. So a revoked one is inactive
   * only to introspection, which looks a token up without a type.
   */
  private static OAuth2Authorization revokedAs(
      List<Entry> family, OAuth2Authorization stored, boolean idTokenToo) {
    Set<String> revoked =
        family.stream()
            .filter(entry -> entry.status() == Status.REVOKED)
            .map(Entry::id)
            .collect(Collectors.toSet());
    boolean ended = LedgerWriter.isEnded(family);
    return revoked.isEmpty()
        ? stored
        : Authorizations.invalidate(
            stored,
            (kind, id) -> (idTokenToo || kind != Kind.ID) && (ended || revoked.contains(id)));
  }
}
