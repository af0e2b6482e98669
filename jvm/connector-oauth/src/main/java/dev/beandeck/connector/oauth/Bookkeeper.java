package dev.beandeck.connector.oauth;

import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;

/** Writes what happens to tokens into the ledger, and counts it for this node. */
final class Bookkeeper {

  private final Ledger ledger;
  private final RegisteredClientRepository clients;
  private final Clock clock;
  private final LongAdder issued = new LongAdder();
  private final LongAdder revoked = new LongAdder();

  Bookkeeper(Ledger ledger, RegisteredClientRepository clients, Clock clock) {
    this.ledger = ledger;
    this.clients = clients;
    this.clock = clock;
  }

  /** Brings the family's entries in line with a stored authorization, and returns the new ones. */
  List<Entry> record(OAuth2Authorization authorization) {
    long now = clock.millis();
    Map<String, Entry> known = new HashMap<>();
    ledger.family(authorization.getId()).forEach(entry -> known.put(entry.id(), entry));
    String client =
        known.values().stream()
            .findAny()
            .map(Entry::client)
            .orElseGet(() -> clientOf(authorization));

    List<Entry> added = new ArrayList<>();
    for (Entry current : Authorizations.entriesOf(authorization, client, now)) {
      Entry previous = known.remove(current.id());
      if (previous != null) {
        amend(previous, current);
      } else if (!current.expiredBy(now)) {
        // A long-lived family still carries its first code, which must not come back once purged.
        ledger.add(current);
        added.add(current);
        issued.increment();
      }
    }
    for (Entry gone : known.values()) {
      if (gone.statusAt(now) == Status.ACTIVE) {
        ledger.update(gone.with(Status.REPLACED));
      }
    }
    return added;
  }

  void recordRemoval(OAuth2Authorization authorization) {
    long now = clock.millis();
    revoke(
        ledger.family(authorization.getId()).stream()
            .filter(entry -> entry.statusAt(now) == Status.ACTIVE)
            .toList());
  }

  void revoke(List<Entry> entries) {
    ledger.revoke(entries);
    revoked.add(entries.size());
  }

  List<Entry> revokedIn(String family) {
    return ledger.family(family).stream()
        .filter(entry -> entry.status() == Status.REVOKED)
        .toList();
  }

  long issuedCount() {
    return issued.sum();
  }

  long revokedCount() {
    return revoked.sum();
  }

  private void amend(Entry previous, Entry current) {
    // The subject of a device code changes when a user approves it.
    boolean changed =
        previous.status() != current.status()
            || !previous.subjectType().equals(current.subjectType());
    if (changed && previous.status() != Status.REVOKED) {
      ledger.update(current);
      revoked.add(current.status() == Status.REVOKED ? 1 : 0);
    }
  }

  private String clientOf(OAuth2Authorization authorization) {
    RegisteredClient client = clients.findById(authorization.getRegisteredClientId());
    return client == null ? authorization.getRegisteredClientId() : client.getClientId();
  }
}
