package dev.beandeck.connector.oauth.ledger;

public enum Status {
  ACTIVE,
  /** Never stored: an active entry reads as expired once its time has passed. */
  EXPIRED,
  REVOKED,
  USED,
  REPLACED
}
