package dev.beandeck.connector.oauth.revocation;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.oauth.accounts.Consents;
import dev.beandeck.connector.oauth.accounts.LoginSessions;
import dev.beandeck.connector.oauth.ledger.Cutoffs;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.Status;
import dev.beandeck.connector.oauth.ledger.Sweep;
import dev.beandeck.connector.oauth.store.LedgerWriter;
import dev.beandeck.connector.oauth.store.RecordingStore;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsent;

/** Revokes the tokens that a selector matches and, on request, their consents and logins. */
public final class Revoker {
  private static final System.Logger LOG = System.getLogger(Revoker.class.getName());

  /** The store takes two statements for each authorization, so the rest are written later. */
  private static final int MAX_SYNCHRONOUS_WRITES = 100;

  /** Fewer tokens than this are marked directly. More are revoked by a {@link Sweep}. */
  private static final int PAGE_SIZE = 1_000;

  /** A sweep applies at once. Marking its rows waits, so that it does not slow the feed. */
  private static final Duration DELAY_BEFORE_MARKING = Duration.ofSeconds(1);

  private static final Duration SWEEP_ABANDONED_AFTER = Duration.ofMinutes(5);

  /** How many tokens were revoked, and the families of all that were listed. */
  private static final class Marked {
    final Set<String> families = new LinkedHashSet<>();
    int tokens;
  }

  private final Ledger ledger;
  private final LedgerWriter writer;
  private final RecordingStore store;
  private final Consents consents;
  private final LoginSessions sessions;
  private final Executor background;
  private final Clock clock;

  public Revoker(
      Ledger ledger,
      LedgerWriter writer,
      RecordingStore store,
      Consents consents,
      LoginSessions sessions,
      Executor background,
      Clock clock) {
    this.ledger = ledger;
    this.writer = writer;
    this.store = store;
    this.consents = consents;
    this.sessions = sessions;
    this.background = background;
    this.clock = clock;
  }

  public TokenCount count(String encoded) {
    Selector selector = Selector.parse(encoded, ledger, clock.millis());
    return new TokenCount(
        null,
        ledger.count(selector.matched()),
        ledger.count(acceptedIn(selector)),
        ledger.count(selector.affected().and(Filter.status(Status.ACTIVE, clock.millis()))),
        selector.withdrawsConsent() ? consentsOf(selector).size() : 0,
        selector.endsSessions() ? loginsOf(selector).size() : 0);
  }

  public Outcome revoke(String encoded) {
    Selector selector = Selector.parse(encoded, ledger, clock.millis());
    if (selector.cutoff().isEmpty() && ledger.count(selector.matched()) == 0) {
      throw new Refusal("No token has that " + selector.key() + ".");
    }
    // Logins and consents go first, or a page that reloads could get new tokens in between.
    if (selector.endsSessions()) {
      sessionScopesOf(selector).forEach(scope -> ledger.cutOff(scope, selector.time()));
    }
    if (selector.withdrawsConsent()) {
      consentsOf(selector).forEach(consents::withdraw);
    }
    selector.cutoff().ifPresent(scope -> ledger.cutOff(scope, selector.time()));
    var marked = new Marked();
    Filter accepted = acceptedIn(selector);
    List<Entry> first =
        ledger.find(accepted, selector.sweep().isPresent() ? PAGE_SIZE : Integer.MAX_VALUE);
    if (selector.sweep().isPresent() && first.size() == PAGE_SIZE) {
      writer.begin(selector.sweep().get());
      LockSupport.parkNanos(DELAY_BEFORE_MARKING.toNanos());
      finish(selector.sweep().get(), accepted, marked);
    } else {
      mark(first, marked);
    }
    return Outcome.applied(
        marked.tokens,
        marked.families.isEmpty() ? "No matching token was active." : writeThrough(marked));
  }

  /** A sweep whose node has died or failed still applies, but its tokens are listed as active. */
  public void finishAbandonedSweeps() {
    for (Sweep sweep :
        ledger.sweepsBegunBefore(clock.millis() - SWEEP_ABANDONED_AFTER.toMillis())) {
      var marked = new Marked();
      Filter affected = sweep.covered().withDescendants(ledger);
      finish(sweep, affected.and(Filter.acceptedAt(clock.millis())), marked);
      Optional.ofNullable(writeThrough(marked))
          .ifPresent(warning -> LOG.log(Level.WARNING, warning));
    }
  }

  /**
   * Page by page, so that the application's heap need not hold them all. A refresh can move a
   * family's token past the pages, so the rest are then listed in one statement.
   */
  private void finish(Sweep sweep, Filter accepted, Marked marked) {
    Filter covered = sweep.covered().and(Filter.acceptedAt(clock.millis()));
    for (List<Entry> page = ledger.find(covered, PAGE_SIZE); !page.isEmpty(); ) {
      mark(page, marked);
      Entry last = page.get(page.size() - 1);
      page = ledger.find(covered.and(Filter.before(last.issuedAt(), last.id())), PAGE_SIZE);
    }
    mark(ledger.find(accepted, Integer.MAX_VALUE), marked);
    ledger.end(sweep);
  }

  private void mark(List<Entry> tokens, Marked marked) {
    marked.tokens += writer.revoke(tokens);
    tokens.forEach(token -> marked.families.add(token.family()));
  }

  /** The tokens are already revoked, so a failure here is only a warning. */
  private String writeThrough(Marked marked) {
    List<String> families = List.copyOf(marked.families);
    int first = Math.min(MAX_SYNCHRONOUS_WRITES, families.size());
    background.execute(
        () ->
            writeToStore(families.subList(first, families.size()))
                .ifPresent(warning -> LOG.log(Level.WARNING, warning)));
    return writeToStore(families.subList(0, first)).orElse(null);
  }

  private Optional<String> writeToStore(List<String> families) {
    int unwritten = 0;
    for (String family : families) {
      try {
        if (!Thread.currentThread().isInterrupted()) {
          store.writeRevocations(family);
          continue;
        }
      } catch (RuntimeException unreadable) {
        // Its message may quote the stored token.
      }
      unwritten++;
    }
    return unwritten == 0
        ? Optional.empty()
        : Optional.of(
            "The server's own store could not be updated for "
                + unwritten
                + " of the authorizations. Their revocation applies only while the connector runs.");
  }

  private Filter acceptedIn(Selector selector) {
    return selector.affected().and(Filter.acceptedAt(clock.millis()));
  }

  private List<OAuth2AuthorizationConsent> consentsOf(Selector selector) {
    return switch (selector.key()) {
      case "user" -> consents.ofUser(selector.value());
      case "client" -> consents.ofClient(selector.value());
      default -> consents.ofTokens(selector.matched());
    };
  }

  private Set<String> sessionScopesOf(Selector selector) {
    return switch (selector.key()) {
      case "user" -> Set.of(Cutoffs.sessionsOf(selector.value()));
      case "before" -> Set.of(Cutoffs.ALL_SESSIONS);
      default ->
          ledger.holders(selector.matched()).stream()
              .map(holder -> Cutoffs.sessionsOf(holder.user()))
              .collect(Collectors.toSet());
    };
  }

  private List<LoginSessions.Login> loginsOf(Selector selector) {
    Set<String> scopes = sessionScopesOf(selector);
    return sessions.open(
        login ->
            login.signedInAt() < selector.time()
                && (scopes.contains(Cutoffs.ALL_SESSIONS)
                    || scopes.contains(Cutoffs.sessionsOf(login.user()))));
  }
}
