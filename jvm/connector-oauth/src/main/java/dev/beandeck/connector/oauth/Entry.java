package dev.beandeck.connector.oauth;

import java.util.List;

/**
 * What the ledger knows of one token, which never includes its value.
 *
 * @param family the id of the authorization that the token belongs to
 * @param expiresAt null for a token that never expires
 */
record Entry(
    String id,
    Kind kind,
    String family,
    String subject,
    String subjectType,
    String client,
    String grant,
    List<String> scopes,
    String format,
    long issuedAt,
    Long expiresAt,
    Status status) {

  static final String USER = "user";
  static final String CLIENT = "client";

  Status statusAt(long now) {
    return status == Status.ACTIVE && expiredBy(now) ? Status.EXPIRED : status;
  }

  boolean expiredBy(long time) {
    return expiresAt != null && expiresAt <= time;
  }

  Entry with(Status next) {
    return new Entry(
        id,
        kind,
        family,
        subject,
        subjectType,
        client,
        grant,
        scopes,
        format,
        issuedAt,
        expiresAt,
        next);
  }
}
