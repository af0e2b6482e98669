package dev.beandeck.connector.oauth;

import dev.beandeck.connector.oauth.claims.CustomizerTap;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Kind;
import dev.beandeck.connector.oauth.ledger.Status;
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
 * The application's store with the ledger beside it.
 *
 * <p>The store overwrites whole authorizations, so a refresh in flight would save over a
 * revocation. The ledger therefore has the last word. A revocation marks the ledger and then reads
 * it again; a save enters its tokens and then does the same. However two nodes interleave, one of
 * them sees the other's write, with no lock between them.
 */
final class WatchedStore implements OAuth2AuthorizationService {
  /** A token request must not fail because the ledger did, so its work is run as a chore. */
  private static final String KEEPING = "Keeping the ledger";

  private static final int LONGEST_BACKLOG = 10_000;

  private static final ThreadLocal<Boolean> SAVED = new ThreadLocal<>();

  private final OAuth2AuthorizationService store;
  private final Bookkeeper books;
  private final Chores chores;
  private final Queue<OAuth2Authorization> backlog = new LinkedBlockingQueue<>(LONGEST_BACKLOG);
  private final LongAdder missed = new LongAdder();
  private final FamilyLocks locks = new FamilyLocks();

  WatchedStore(OAuth2AuthorizationService store, Bookkeeper books, Chores chores) {
    this.store = store;
    this.books = books;
    this.chores = chores;
  }

  /** Whether this thread has saved an authorization since it was last asked. */
  static boolean wasSavedTo() {
    boolean saved = SAVED.get() != null;
    SAVED.remove();
    return saved;
  }

  @Override
  public void save(OAuth2Authorization authorization) {
    SAVED.set(true);
    boolean customized = CustomizerTap.wasReached();
    var overtaken = new AtomicBoolean();
    locks.inTurn(
        authorization.getId(),
        () -> {
          store.save(authorization);
          boolean recorded =
              chores.run(
                  KEEPING,
                  () -> {
                    if (books.recordIfNew(authorization, customized)) {
                      return;
                    }
                    books.record(authorization, customized);
                    List<Entry> family = books.family(authorization.getId());
                    if (Bookkeeper.isEnded(family)) {
                      overtaken.set(
                          authorization.getAccessToken() != null
                              && authorization.getAccessToken().isActive());
                      books.endFamily(authorization.getId());
                    }
                    saveRevocations(authorization, family);
                  });
          if (!recorded) {
            postpone(authorization);
          }
        });
    if (overtaken.get()) {
      throw new OAuth2AuthenticationException(OAuth2ErrorCodes.INVALID_GRANT);
    }
  }

  @Override
  public void remove(OAuth2Authorization authorization) {
    store.remove(authorization);
    chores.run(
        KEEPING,
        () -> {
          // A JWT that the ledger has missed must still reach the revocation feed.
          books.adopt(authorization);
          books.endFamily(authorization.getId());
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

  /** Enters what was saved while the ledger failed: a JWT may never be looked up again. */
  void catchUp() {
    // One that still fails goes to the end, so that it cannot hold up the others for good.
    for (OAuth2Authorization saved = backlog.poll(); saved != null; saved = backlog.poll()) {
      try {
        books.retry(saved);
      } catch (RuntimeException failure) {
        postpone(saved);
        throw failure;
      }
    }
  }

  /**
   * Enters a stored authorization, and returns false if it has gone. One that is being saved just
   * now is left to that save, or its tokens would never be counted as issued.
   */
  boolean adopt(String family) {
    OAuth2Authorization stored = store.findById(family);
    if (stored != null) {
      locks.inTurn(family, () -> books.adopt(stored));
    }
    return stored != null;
  }

  /** The saves for which the backlog had no room. */
  long missed() {
    return missed.sum();
  }

  /** Writes the ledger's revocations to the store, where they hold even without the connector. */
  void writeRevocations(String family) {
    locks.inTurn(
        family,
        () -> {
          OAuth2Authorization stored = store.findById(family);
          if (stored != null) {
            saveRevocations(stored, books.family(family));
          }
        });
  }

  private void postpone(OAuth2Authorization saved) {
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
      chores.run(KEEPING, () -> result.set(revokedAs(books.adopt(stored), stored, idTokenToo)));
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
    boolean ended = Bookkeeper.isEnded(family);
    return revoked.isEmpty()
        ? stored
        : Authorizations.invalidate(
            stored,
            (kind, id) -> (idTokenToo || kind != Kind.ID) && (ended || revoked.contains(id)));
  }
}
