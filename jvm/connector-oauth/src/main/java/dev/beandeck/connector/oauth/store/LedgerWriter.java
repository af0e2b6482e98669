package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.oauth.ledger.Cutoffs;
import dev.beandeck.connector.oauth.ledger.Entry;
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
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;

/** Writes what happens to tokens into the ledger, and counts it for this node. */
public final class LedgerWriter {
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
  boolean recordIfNew(OAuth2Authorization authorization, boolean customized) {
    if (Authorizations.countTokens(authorization) != 1) {
      return false;
    }
    Entry only = entriesOf(authorization, List.of()).get(0);
    boolean added =
        only.statusAt(clock.millis()) == Status.ACTIVE
            && ledger.addAsFirst(only, Authorizations.claimsOf(authorization, only.kind()));
    if (added) {
      countIssue(only, customized);
    }
    return added;
  }

  /** Updates the family's entries to match an authorization that has just been saved. */
  void record(OAuth2Authorization authorization, boolean customized) {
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
        add(current, authorization);
        countIssue(current, customized);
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
    revoke(ended);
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
            .filter(entry -> !skippedIds.contains(entry.id()) && !entry.expiredBy(clock.millis()))
            .toList();
    if (late.isEmpty()) {
      return family;
    }
    Predicate<Entry> ended = revocationCheck(family);
    for (Entry entry : late) {
      add(ended.test(entry) ? entry.with(Status.REVOKED) : entry, authorization);
    }
    // Checked again, because a revocation that ran during the writes could not see these rows.
    revoke(late.stream().filter(revocationCheck(ledger.family(authorization.getId()))).toList());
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
                    || entry.issuedAt()
                        < cutoffs.computeIfAbsent(Cutoffs.covering(entry), ledger::cutoffOf)));
  }

  /** A family is ended once a token that could yield more has been revoked. */
  static boolean isEnded(List<Entry> family) {
    return family.stream()
        .anyMatch(entry -> entry.status() == Status.REVOKED && entry.kind().yieldsMoreTokens());
  }

  List<Entry> family(String family) {
    return ledger.family(family);
  }

  void endFamily(String family) {
    revoke(
        ledger.family(family).stream()
            .filter(entry -> entry.isAcceptedAt(clock.millis()))
            .toList());
  }

  /**
   * Revokes the entries, and the rest of each family that this ends. Returns how many were not
   * revoked already. The rest is listed after the first write, and a save reads the ledger after
   * its own, so a token issued meanwhile is caught by one or the other.
   */
  public int revoke(List<Entry> entries) {
    int revoked = mark(entries);
    List<String> ended =
        entries.stream()
            .filter(entry -> entry.kind().yieldsMoreTokens())
            .map(Entry::family)
            .distinct()
            .toList();
    for (List<String> families : Filter.batches(ended)) {
      revoked +=
          mark(
              ledger.find(
                  Filter.families(families).and(Filter.acceptedAt(clock.millis())),
                  Integer.MAX_VALUE));
    }
    return revoked;
  }

  public void begin(Sweep sweep) {
    ledger.begin(sweep, clock.millis());
    onRevocation.run();
  }

  private int mark(List<Entry> entries) {
    return entries.isEmpty() ? 0 : reportRevoked(ledger.revoke(entries));
  }

  private int reportRevoked(List<Entry> revoked) {
    onRevocation.run();
    revoked.forEach(entry -> metrics.of(entry.client(), entry.grant()).revoked().increment());
    return revoked.size();
  }

  private void add(Entry entry, OAuth2Authorization authorization) {
    String claims = Authorizations.claimsOf(authorization, entry.kind());
    if (entry.status() != Status.REVOKED) {
      ledger.add(entry, claims);
    } else if (ledger.addRevoked(entry, claims)) {
      reportRevoked(List.of(entry));
    }
  }

  private void countIssue(Entry entry, boolean customized) {
    metrics.of(entry.client(), entry.grant()).issued().increment();
    if (entry.kind() == Kind.ACCESS && !customized) {
      (entry.isJwt() ? metrics.bypassedJwt : metrics.bypassedOpaque).increment();
    }
  }

  /** The subject of a device code changes when a user approves it. */
  private static boolean differ(Entry previous, Entry current) {
    return previous.status() != current.status()
        || !previous.subjectType().equals(current.subjectType());
  }

  private List<Entry> entriesOf(OAuth2Authorization authorization, List<Entry> family) {
    boolean refreshed =
        family.stream()
            .anyMatch(entry -> entry.kind() == Kind.ACCESS || entry.kind() == Kind.REFRESH);
    AuthorizationGrantType grant =
        refreshed
            ? AuthorizationGrantType.REFRESH_TOKEN
            : authorization.getAuthorizationGrantType();
    String client = family.isEmpty() ? clientOf(authorization) : family.get(0).client();
    return Authorizations.entriesOf(authorization, client, grant.getValue(), clock.millis());
  }

  private String clientOf(OAuth2Authorization authorization) {
    RegisteredClient client = clients.findById(authorization.getRegisteredClientId());
    return client == null ? authorization.getRegisteredClientId() : client.getClientId();
  }
}
