package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.oauth.ledger.Cutoffs;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Exchange;
import dev.beandeck.connector.oauth.ledger.Exchanges;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Kind;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.Status;
import dev.beandeck.connector.oauth.ledger.Sweep;
import dev.beandeck.connector.oauth.metrics.TokenMetrics;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;

/** Writes what happens to tokens into the ledger, and counts it for this node. */
public final class LedgerWriter {
  private static final long MAX_COMMIT_DELAY_MS = 60_000;

  private final Ledger ledger;
  private final RegisteredClientRepository clients;
  private final TokenMetrics metrics;
  private final Runnable onRevocation;
  private final Clock clock;

  public LedgerWriter(
      Ledger ledger,
      RegisteredClientRepository clients,
      TokenMetrics metrics,
      Runnable onRevocation,
      Clock clock) {
    this.ledger = ledger;
    this.clients = clients;
    this.metrics = metrics;
    this.onRevocation = onRevocation;
    this.clock = clock;
  }

  /**
   * Records a new authorization with one token, as under client credentials, in a single statement.
   * Does nothing and returns false for any other. No check for revocations is needed afterwards: an
   * earlier one could not see this family, and a later one updates the store itself.
   */
  boolean recordIfNew(OAuth2Authorization authorization, Integer rulesVersion) {
    if (Authorizations.countTokens(authorization) != 1) {
      return false;
    }
    Entry only = entriesOf(authorization, List.of()).get(0);
    boolean added =
        only.statusAt(clock.millis()) == Status.ACTIVE
            && ledger.addAsFirst(
                only, Authorizations.claimsOf(authorization, only.kind(), rulesVersion));
    if (added) {
      countIssue(only, rulesVersion);
    }
    return added;
  }

  /**
   * Updates the family's entries to match an authorization that has just been saved, and returns
   * the tokens that this revokes. The rules' version is null if the token did not pass through the
   * claim rules.
   */
  List<Entry> record(OAuth2Authorization authorization, Integer rulesVersion) {
    long now = clock.millis();
    List<Entry> family = ledger.family(authorization.getId());
    Map<String, Entry> known = new HashMap<>();
    family.forEach(entry -> known.put(entry.id(), entry));

    List<Entry> ended = new ArrayList<>();
    for (Entry current : entriesOf(authorization, family)) {
      Entry previous = known.remove(current.id());
      if (previous == null && current.expiredBy(now)) {
        // A long-lived family still carries its first code, which must not come back once purged.
        continue;
      }
      if (previous == null) {
        add(current, authorization, rulesVersion);
        countIssue(current, rulesVersion);
      } else if (current.status() != Status.REVOKED
          && previous.status() != Status.REVOKED
          && differ(previous, current)) {
        ledger.update(current);
      }
      if (current.status() == Status.REVOKED
          && (previous == null || previous.status() != Status.REVOKED)) {
        ended.add(Objects.requireNonNullElse(previous, current));
      }
    }
    known.values().stream()
        .filter(gone -> gone.status() == Status.ACTIVE && !gone.expiredBy(now))
        .forEach(gone -> ledger.update(gone.with(Status.REPLACED)));
    return revoke(ended);
  }

  /**
   * Records what a token was exchanged for, if anything. Returns true after revoking it, if its
   * source has been revoked. A revocation marks a source and then reads the exchanges, and this
   * does the reverse, so one sees the other.
   */
  boolean recordExchange(OAuth2Authorization authorization) {
    ExchangeSource source = ExchangeSource.of(authorization).orElse(null);
    if (source == null || authorization.getAccessToken() == null) {
      return false;
    }
    Entry token = entriesOf(authorization, ledger.family(authorization.getId())).get(0);
    String client = clientIdOf(source.registeredClientId());
    ledger
        .exchanges()
        .add(
            new Exchange(
                token.id(),
                token.expiresAt(),
                source.token(),
                source.family(),
                client,
                earliestIssueOf(source.issuedAt())));

    List<Entry> family = ledger.family(source.family());
    boolean revoked =
        isEnded(family)
            || family.stream()
                .filter(entry -> entry.id().equals(source.token()))
                .findAny()
                .map(entry -> entry.status() == Status.REVOKED)
                .orElseGet(
                    () ->
                        earliestIssueOf(source.issuedAt())
                            < ledger.cutoffOf(
                                List.of(Cutoffs.ALL_TOKENS, Cutoffs.tokensOfClient(client))));
    if (revoked) {
      endFamily(authorization.getId());
    }
    return revoked;
  }

  /**
   * Applies what happened to an authorization without this ledger. It may have been read before a
   * newer save.
   */
  void reconcile(OAuth2Authorization stored) {
    List<Entry> family = addMissing(stored);
    List<Entry> ended = new ArrayList<>();
    for (Entry current : entriesOf(stored, family)) {
      for (Entry known : family) {
        if (known.status() != Status.ACTIVE || known.kind() != current.kind()) {
          continue;
        }
        if (!known.id().equals(current.id())) {
          if (known.issuedAt() <= current.issuedAt() && !known.expiredBy(clock.millis())) {
            ledger.update(known.with(Status.REPLACED));
          }
        } else if (current.status() == Status.REVOKED) {
          ended.add(known);
        } else if (differ(known, current)) {
          ledger.update(current);
        }
      }
    }
    revoke(ended);
  }

  /** Ends a family that the store no longer has. A new one may only be waiting for its commit. */
  void reconcileDeletion(String family) {
    long now = clock.millis();
    if (ledger.family(family).stream()
        .allMatch(entry -> entry.issuedAt() < now - MAX_COMMIT_DELAY_MS)) {
      revoke(
          ledger.family(family).stream()
              .filter(entry -> entry.statusAt(now) == Status.ACTIVE)
              .toList());
    }
  }

  /** Adds the tokens that the ledger did not see being issued, and returns the whole family. */
  List<Entry> addMissing(OAuth2Authorization authorization) {
    List<Entry> family = ledger.family(authorization.getId());
    return addLate(
        authorization, family, family.stream().map(Entry::id).collect(Collectors.toSet()));
  }

  /** Skips no token: the failed attempt may have written a row and not yet checked its cut-off. */
  void retry(OAuth2Authorization authorization) {
    addLate(authorization, ledger.family(authorization.getId()), Set.of());
  }

  /** A token that an earlier revocation covers is added and revoked in one transaction. */
  private List<Entry> addLate(
      OAuth2Authorization authorization, List<Entry> family, Set<String> skippedIds) {
    List<Entry> late =
        entriesOf(authorization, family).stream()
            .filter(entry -> !skippedIds.contains(entry.id()))
            .filter(entry -> entry.with(Status.ACTIVE).isAcceptedAt(clock.millis()))
            .toList();
    if (late.isEmpty()) {
      return family;
    }
    Predicate<Entry> ended = revocationCheck(family);
    for (Entry entry : late) {
      add(ended.test(entry) ? entry.with(Status.REVOKED) : entry, authorization, null);
    }
    // Checked again, because a revocation that ran during the writes could not see these rows.
    revoke(late.stream().filter(revocationCheck(ledger.family(authorization.getId()))).toList());
    recordExchange(authorization);
    return ledger.family(authorization.getId());
  }

  /** Whether an entry is revoked in the store, by its family or by a cut-off. Caches cut-offs. */
  private Predicate<Entry> revocationCheck(List<Entry> family) {
    boolean familyEnded = isEnded(family);
    Map<List<String>, Long> cutoffs = new HashMap<>();
    return entry ->
        entry.status() == Status.REVOKED
            || (entry.status() == Status.ACTIVE
                && (familyEnded
                    || earliestIssueOf(entry.issuedAt())
                        < cutoffs.computeIfAbsent(Cutoffs.covering(entry), ledger::cutoffOf)));
  }

  /** MySQL rounds the store's times to the second, which can move a token past a revocation. */
  private static long earliestIssueOf(long storedTime) {
    return storedTime % 1000 == 0 ? storedTime - 500 : storedTime;
  }

  /** A family is ended once a token that could yield more has been revoked. */
  static boolean isEnded(List<Entry> family) {
    return family.stream()
        .anyMatch(entry -> entry.status() == Status.REVOKED && entry.kind().yieldsMoreTokens());
  }

  List<Entry> family(String family) {
    return ledger.family(family);
  }

  List<Entry> endFamily(String family) {
    return revoke(
        ledger.family(family).stream()
            .filter(entry -> entry.isAcceptedAt(clock.millis()))
            .toList());
  }

  /**
   * Revokes the entries, the rest of each family that this ends, and what was exchanged from any of
   * them. Returns those that were not revoked already. The rest is listed after the first write,
   * and a save reads the ledger after its own, so a token issued meanwhile is caught by one or the
   * other.
   */
  public List<Entry> revoke(List<Entry> entries) {
    if (entries.isEmpty()) {
      return List.of();
    }
    List<Entry> revoked = new ArrayList<>(mark(entries));
    List<String> ended =
        entries.stream()
            .filter(entry -> entry.kind().yieldsMoreTokens())
            .map(Entry::family)
            .distinct()
            .toList();
    revoked.addAll(mark(acceptedAmong(ended, Filter::families)));

    // Without the expired, or an application that deletes old authorizations would revoke live
    // tokens.
    List<String> sources =
        entries.stream()
            .filter(entry -> entry.kind() == Kind.ACCESS && !entry.expiredBy(clock.millis()))
            .map(Entry::id)
            .toList();
    Exchanges exchanges = ledger.exchanges();
    List<Exchange> direct = new ArrayList<>(exchanges.find(Exchanges.Key.SOURCE, sources));
    direct.addAll(exchanges.find(Exchanges.Key.SOURCE_FAMILY, ended));
    revoked.addAll(revokeIds(exchanges.tokensFrom(direct)));
    return revoked;
  }

  public List<Entry> revokeIds(List<String> ids) {
    return revoke(acceptedAmong(ids, Filter::ids));
  }

  private List<Entry> acceptedAmong(List<String> keys, Function<List<String>, Filter> selection) {
    return Filter.batches(keys).stream()
        .map(batch -> selection.apply(batch).and(Filter.acceptedAt(clock.millis())))
        .flatMap(accepted -> ledger.find(accepted, Integer.MAX_VALUE).stream())
        .toList();
  }

  public void begin(Sweep sweep) {
    ledger.begin(sweep, clock.millis());
    onRevocation.run();
  }

  private List<Entry> mark(List<Entry> entries) {
    return entries.isEmpty() ? List.of() : reportRevoked(ledger.revoke(entries));
  }

  private List<Entry> reportRevoked(List<Entry> revoked) {
    onRevocation.run();
    revoked.forEach(entry -> metrics.of(entry.client(), entry.grant()).revoked().increment());
    return revoked;
  }

  private void add(Entry entry, OAuth2Authorization authorization, Integer rulesVersion) {
    String claims = Authorizations.claimsOf(authorization, entry.kind(), rulesVersion);
    if (entry.status() != Status.REVOKED) {
      ledger.add(entry, claims);
    } else if (ledger.addRevoked(entry, claims)) {
      reportRevoked(List.of(entry));
    }
  }

  private void countIssue(Entry entry, Integer rulesVersion) {
    metrics.of(entry.client(), entry.grant()).issued().increment();
    if (entry.kind() == Kind.ACCESS && rulesVersion == null) {
      (entry.isJwt() ? metrics.bypassedJwt : metrics.bypassedOpaque).increment();
    }
  }

  /** The subject and the scopes of a device code change when a user approves it. */
  private static boolean differ(Entry previous, Entry current) {
    return previous.status() != current.status()
        || !previous.subjectType().equals(current.subjectType())
        || !previous.scopes().equals(current.scopes());
  }

  private List<Entry> entriesOf(OAuth2Authorization authorization, List<Entry> family) {
    boolean refreshed =
        family.stream()
            .anyMatch(entry -> entry.kind() == Kind.ACCESS || entry.kind() == Kind.REFRESH);
    AuthorizationGrantType grant =
        refreshed
            ? AuthorizationGrantType.REFRESH_TOKEN
            : authorization.getAuthorizationGrantType();
    String client =
        family.isEmpty()
            ? clientIdOf(authorization.getRegisteredClientId())
            : family.get(0).client();
    return Authorizations.entriesOf(authorization, client, grant.getValue(), clock.millis());
  }

  private String clientIdOf(String registeredClientId) {
    RegisteredClient client = clients.findById(registeredClientId);
    return client == null ? registeredClientId : client.getClientId();
  }
}
