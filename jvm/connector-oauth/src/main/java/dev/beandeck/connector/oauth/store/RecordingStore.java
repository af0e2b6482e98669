package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.oauth.claims.CustomizerPostProcessor;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Kind;
import dev.beandeck.connector.oauth.ledger.Status;
import dev.beandeck.connector.oauth.support.BackgroundTasks;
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

  private static final int MAX_BACKLOG = 10_000;

  private static final ThreadLocal<Boolean> SAVED = new ThreadLocal<>();

  private final OAuth2AuthorizationService store;
  private final LedgerWriter writer;
  private final BackgroundTasks tasks;
  private final Queue<OAuth2Authorization> backlog = new LinkedBlockingQueue<>(MAX_BACKLOG);
  private final LongAdder missed = new LongAdder();
  private final AuthorizationLocks locks = new AuthorizationLocks();

  public RecordingStore(
      OAuth2AuthorizationService store, LedgerWriter writer, BackgroundTasks tasks) {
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
  public void save(OAuth2Authorization authorization) {
    SAVED.set(true);
    boolean customized = CustomizerPostProcessor.takeRulesAppliedFlag();
    var revokedMeanwhile = new AtomicBoolean();
    locks.withLock(
        authorization.getId(),
        () -> {
          store.save(authorization);
          boolean recorded =
              tasks.run(
                  UPDATING_LEDGER,
                  () -> {
                    if (writer.recordIfNew(authorization, customized)) {
                      return;
                    }
                    writer.record(authorization, customized);
                    List<Entry> family = writer.family(authorization.getId());
                    if (LedgerWriter.isEnded(family)) {
                      revokedMeanwhile.set(
                          authorization.getAccessToken() != null
                              && authorization.getAccessToken().isActive());
                      writer.endFamily(authorization.getId());
                    }
                    saveRevocations(authorization, family);
                  });
          if (!recorded) {
            retryLater(authorization);
          }
        });
    if (revokedMeanwhile.get()) {
      throw new OAuth2AuthenticationException(OAuth2ErrorCodes.INVALID_GRANT);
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
          writer.endFamily(authorization.getId());
        });
  }

  @Override
  public OAuth2Authorization findById(String id) {
    return withRevocations(store.findById(id), false);
  }

  @Override
  public OAuth2Authorization findByToken(String token, OAuth2TokenType type) {
    return withRevocations(store.findByToken(token, type), type == null);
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
   * Imports a stored authorization, and returns false if it no longer exists. One that is being
   * saved just now is left to that save, or its tokens would never be counted as issued.
   */
  boolean addMissing(String family) {
    OAuth2Authorization stored = store.findById(family);
    if (stored != null) {
      locks.withLock(family, () -> writer.addMissing(stored));
    }
    return stored != null;
  }

  /** The saves for which the backlog had no room. */
  public long missed() {
    return missed.sum();
  }

  /** Writes the ledger's revocations to the store, where they apply even without the connector. */
  public void writeRevocations(String family) {
    locks.withLock(
        family,
        () -> {
          OAuth2Authorization stored = store.findById(family);
          if (stored != null) {
            saveRevocations(stored, writer.family(family));
          }
        });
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
