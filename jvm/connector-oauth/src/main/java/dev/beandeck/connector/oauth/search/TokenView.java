package dev.beandeck.connector.oauth.search;

import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Labels;
import dev.beandeck.connector.oauth.ledger.Statuses;
import java.util.List;

/** A token as the protocol describes it. */
public record TokenView(
    String id,
    String kind,
    String family,
    String subject,
    String subjectType,
    String client,
    String grant,
    List<String> scopes,
    String format,
    long issuedAt,
    Long expiresAt,
    String status) {

  static TokenView of(Entry entry, Statuses statuses) {
    return new TokenView(
        entry.id(),
        Labels.of(entry.kind()),
        entry.family(),
        entry.subject(),
        entry.subjectType(),
        entry.client(),
        entry.grant(),
        entry.scopes(),
        entry.isJwt() ? "jwt" : "opaque",
        entry.issuedAt(),
        entry.expiresAt(),
        Labels.of(statuses.of(entry)));
  }
}
