package dev.beandeck.connector.oauth.ledger;

/**
 * Says that a token was obtained in exchange for another, its source. It describes the source in
 * full, because the source may be purged from the ledger while the token is still valid.
 *
 * @param expiresAt the token's expiry, or null if it has none
 */
public record Exchange(
    String token,
    Long expiresAt,
    String source,
    String sourceFamily,
    String sourceClient,
    long sourceIssuedAt) {}
