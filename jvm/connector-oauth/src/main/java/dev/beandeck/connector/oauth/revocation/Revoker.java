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
import dev.beandeck.connector.oauth.ledger.Statuses;
import dev.beandeck.connector.oauth.ledger.Sweep;
import dev.beandeck.connector.oauth.store.LedgerWriter;
import dev.beandeck.connector.oauth.store.StoreSync;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsent;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;

/** Revokes the tokens that a selector matches and, on request, their consents and logins. */
public final class Revoker {
  private static final System.Logger LOG = System.getLogger(Revoker.class.getName());

  /** Fewer tokens than this are marked directly. More are revoked by a {@link Sweep}. */
  private static final int PAGE_SIZE = 1_000;

  /** A sweep applies at once. Marking its rows waits, so that it does not slow the feed. */
  private static final Duration DELAY_BEFORE_MARKING = Duration.ofSeconds(1);

  private static final Duration SWEEP_ABANDONED_AFTER = Duration.ofMinutes(5);

  private static final String NOT_SEARCHED =
      "The server's store cannot be searched. A token that this node has not seen is revoked only if it is used here before the node restarts.";

  /** How many tokens were revoked, and the families of all that were listed. */
  private static final class Marked {
    final Set<String> families = new LinkedHashSet<>();
    int tokens;

    void add(List<Entry> revoked) {
      tokens += revoked.size();
      revoked.forEach(token -> families.add(token.family()));
    }
  }

  private final Ledger ledger;
  private final LedgerWriter writer;
  private final StoreSync sync;
  private final StoreWriter store;
  private final RegisteredClientRepository clients;
  private final Consents consents;
  private final LoginSessions sessions;
  private final Clock clock;
  private final long startedAt;

  public Revoker(
      Ledger ledger,
      LedgerWriter writer,
      StoreSync sync,
      StoreWriter store,
      RegisteredClientRepository clients,
      Consents consents,
      LoginSessions sessions,
      Clock clock) {
    this.ledger = ledger;
    this.writer = writer;
    this.sync = sync;
    this.store = store;
    this.clients = clients;
    this.consents = consents;
    this.sessions = sessions;
    this.clock = clock;
    this.startedAt = clock.millis();
  }

  public TokenCount count(String encoded) {
    sync.catchUpIfDue();
    Selector selector = Selector.parse(encoded, ledger, clock.millis());
    var statuses = new Statuses(ledger, clock.millis());
    List<Filter> exchanged =
        Filter.batches(selector.exchangedTokens(ledger)).stream()
            .map(ids -> Filter.ids(ids).and(selector.affected().negate()))
            .toList();
    ToLongFunction<Filter> countExchanged =
        status -> exchanged.stream().mapToLong(batch -> ledger.count(batch.and(status))).sum();
    long acceptedExchanged = countExchanged.applyAsLong(statuses.accepted());
    Filter active = statuses.having(Status.ACTIVE);
    return new TokenCount(
        null,
        ledger.count(selector.matched()),
        ledger.count(selector.affected().and(statuses.accepted())) + acceptedExchanged,
        ledger.count(selector.affected().and(active)) + countExchanged.applyAsLong(active),
        acceptedExchanged,
        selector.withdrawsConsent() ? consentsOf(selector).size() : 0,
        selector.endsSessions() ? loginsOf(selector).size() : 0);
  }

  public Outcome revoke(String encoded) {
    sync.catchUp();
    Selector selector = Selector.parse(encoded, ledger, clock.millis());
    if (selector.cutoff().isEmpty() && ledger.count(selector.matched()) == 0) {
      throw new Refusal("No token has that " + selector.key() + ".");
    }
    var marked = new Marked();
    marked.families.addAll(addFromStore(selector));

    // Logins and consents go first, or a page that reloads could get new tokens in between.
    if (selector.endsSessions()) {
      sessionScopesOf(selector).forEach(scope -> ledger.cutOff(scope, selector.time()));
    }
    if (selector.withdrawsConsent()) {
      consentsOf(selector).forEach(consents::withdraw);
    }
    selector.cutoff().ifPresent(scope -> ledger.cutOff(scope, selector.time()));

    Filter accepted = acceptedIn(selector);
    List<Entry> first =
        ledger.find(accepted, selector.sweep().isPresent() ? PAGE_SIZE : Integer.MAX_VALUE);
    if (selector.sweep().isPresent() && first.size() == PAGE_SIZE) {
      writer.begin(selector.sweep().get());
      finish(selector.sweep().get(), accepted, marked);
    } else {
      mark(first, marked);
      marked.add(writer.revokeIds(selector.exchangedTokens(ledger)));
    }
    Optional<String> storeWarning = store.write(marked.families);
    String remark = remarkOn(selector, marked, storeWarning);
    return storeWarning.isPresent()
        ? Outcome.incomplete(marked.tokens, remark)
        : Outcome.applied(marked.tokens, remark);
  }

  /**
   * A sweep whose node has died still applies, but its tokens are neither marked nor written to the
   * store.
   */
  public void finishAbandonedSweeps() {
    long begunBefore = Math.max(startedAt, clock.millis() - SWEEP_ABANDONED_AFTER.toMillis());
    for (Sweep sweep : ledger.sweepsBegunBefore(begunBefore)) {
      var marked = new Marked();
      Filter affected = sweep.covered().withDescendants(ledger);
      finish(sweep, affected.and(Filter.acceptedAt(clock.millis())), marked);
      store.write(marked.families).ifPresent(warning -> LOG.log(Level.WARNING, warning));
    }
  }

  /** Returns the families in the store that the selector may cover. */
  private List<String> addFromStore(Selector selector) {
    return switch (selector.key()) {
      case "user" -> sync.addAllOf(selector.value(), null);
      case "client" ->
          Optional.ofNullable(sync.canListStore() ? clients.findByClientId(selector.value()) : null)
              .map(client -> sync.addAllOf(null, client.getId()))
              .orElse(List.of());
      case "before" -> sync.addAllOf(null, null);
      default -> List.of();
    };
  }

  /**
   * Page by page, so that the application's heap need not hold them all. A refresh can move a
   * family's token past the pages, so the rest are then listed in one statement.
   */
  private void finish(Sweep sweep, Filter accepted, Marked marked) {
    marked.add(writer.revokeIds(sweep.exchangedTokens(ledger.exchanges())));
    LockSupport.parkNanos(DELAY_BEFORE_MARKING.toNanos());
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
    marked.add(writer.revoke(tokens));
    tokens.forEach(token -> marked.families.add(token.family()));
  }

  private String remarkOn(Selector selector, Marked marked, Optional<String> storeWarning) {
    if (selector.cutoff().isPresent() && ledger.store().equals("memory") && !sync.canListStore()) {
      return storeWarning.map(warning -> warning + " ").orElse("") + NOT_SEARCHED;
    }
    return storeWarning.orElse(marked.families.isEmpty() ? "No matching token was active." : null);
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
