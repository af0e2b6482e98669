package dev.beandeck.connector.oauth;

import dev.beandeck.connector.Refusal;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;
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
 * the store; a save writes the store and then reads the ledger. However two nodes interleave, one
 * of them sees the other's write, with no lock between them.
 */
final class WatchedStore implements OAuth2AuthorizationService {

  private static final System.Logger LOG = System.getLogger(WatchedStore.class.getName());

  private final OAuth2AuthorizationService store;
  private final Bookkeeper books;
  private final FamilyLocks locks = new FamilyLocks();
  private final AtomicBoolean failing = new AtomicBoolean();

  WatchedStore(OAuth2AuthorizationService store, Bookkeeper books) {
    this.store = store;
    this.books = books;
  }

  @Override
  public void save(OAuth2Authorization authorization) {
    locks.inTurn(
        authorization.getId(),
        () -> {
          store.save(authorization);
          if (!despiteLedger(() -> recordUnlessOvertaken(authorization), true)) {
            throw new OAuth2AuthenticationException(OAuth2ErrorCodes.INVALID_GRANT);
          }
        });
  }

  @Override
  public void remove(OAuth2Authorization authorization) {
    store.remove(authorization);
    despiteLedger(
        () -> {
          books.recordRemoval(authorization);
          return null;
        },
        null);
  }

  @Override
  public OAuth2Authorization findById(String id) {
    return withRevocations(store.findById(id));
  }

  @Override
  public OAuth2Authorization findByToken(String token, OAuth2TokenType type) {
    return withRevocations(store.findByToken(token, type));
  }

  /** Writes a revocation through to the store, where it holds even without the connector. */
  void invalidate(String family, Predicate<String> chosenId) {
    locks.inTurn(
        family,
        () -> {
          OAuth2Authorization stored = store.findById(family);
          if (stored != null) {
            books.record(saveInvalidated(stored, chosenId));
          }
        });
  }

  /** Returns false if the new tokens were obtained with one that has been revoked meanwhile. */
  private boolean recordUnlessOvertaken(OAuth2Authorization saved) {
    List<Entry> added = books.record(saved);
    List<Entry> revoked = books.revokedIn(saved.getId());
    boolean overtaken =
        added.stream()
                .anyMatch(entry -> entry.kind() == Kind.ACCESS && entry.status() == Status.ACTIVE)
            && revoked.stream().anyMatch(entry -> entry.kind().yieldsMoreTokens());
    if (overtaken) {
      books.revoke(added);
    }
    saveInvalidated(saved, overtaken ? id -> true : isAmong(revoked));
    return !overtaken;
  }

  private OAuth2Authorization saveInvalidated(
      OAuth2Authorization stored, Predicate<String> chosenId) {
    OAuth2Authorization invalidated = Authorizations.invalidate(stored, chosenId);
    if (!invalidated.equals(stored)) {
      store.save(invalidated);
    }
    return invalidated;
  }

  private OAuth2Authorization withRevocations(OAuth2Authorization stored) {
    if (stored == null) {
      return null;
    }
    return despiteLedger(
        () -> Authorizations.invalidate(stored, isAmong(books.revokedIn(stored.getId()))), stored);
  }

  private static Predicate<String> isAmong(List<Entry> entries) {
    return id -> entries.stream().anyMatch(entry -> entry.id().equals(id));
  }

  /** A token request must not fail because the ledger did. An outage is logged once. */
  private <T> T despiteLedger(Supplier<T> work, T otherwise) {
    try {
      T result = work.get();
      failing.set(false);
      return result;
    } catch (RuntimeException failure) {
      if (!failing.getAndSet(true)) {
        LOG.log(
            Level.WARNING,
            "The token ledger is failing, and misses the tokens issued meanwhile: {0}",
            Refusal.reasonFor(failure));
      }
      return otherwise;
    }
  }
}
