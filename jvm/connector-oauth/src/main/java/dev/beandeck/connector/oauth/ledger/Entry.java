package dev.beandeck.connector.oauth.ledger;

import java.util.List;

/**
 * What the ledger knows of one token, which never includes its value.
 *
 * @param family the id of the authorization that the token belongs to
 * @param signedHash by which resource servers know a JWT; null for an opaque token
 * @param expiresAt null for a token that never expires
 */
public record Entry(
    String id,
    Kind kind,
    String family,
    String subject,
    String subjectType,
    String client,
    String grant,
    List<String> scopes,
    String signedHash,
    long issuedAt,
    Long expiresAt,
    Status status) {
  public static final String USER = "user";
  public static final String CLIENT = "client";

  /** How long past its expiry a resource server still accepts a JWT, to allow for clocks. */
  public static final long CLOCK_SKEW_MS = 60_000;

  public boolean isJwt() {
    return signedHash != null;
  }

  public Status statusAt(long now) {
    return status == Status.ACTIVE && expiredBy(now) ? Status.EXPIRED : status;
  }

  public boolean expiredBy(long time) {
    return expiresAt != null && expiresAt <= time;
  }

  /** Whether anyone would take it. A JWT's signature stays good when a refresh has replaced it. */
  public boolean isAcceptedAt(long now) {
    return isJwt()
        ? status != Status.REVOKED && !expiredBy(now - CLOCK_SKEW_MS)
        : statusAt(now) == Status.ACTIVE;
  }

  public Entry with(Status next) {
    return new Entry(
        id,
        kind,
        family,
        subject,
        subjectType,
        client,
        grant,
        scopes,
        signedHash,
        issuedAt,
        expiresAt,
        next);
  }
}
