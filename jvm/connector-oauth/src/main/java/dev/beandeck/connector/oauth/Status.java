package dev.beandeck.connector.oauth;

enum Status {
  ACTIVE,
  /** Never stored: an active entry reads as expired once its time has passed. */
  EXPIRED,
  REVOKED,
  USED,
  REPLACED
}
