package dev.beandeck.connector.oauth.revocation;

/**
 * How much a selector matches.
 *
 * @param matched its tokens, whatever their status
 * @param active the tokens that a revocation would end
 * @param listedActive those of them whose status is active; the rest are JWTs that have been
 *     replaced or have just expired, which resource servers still accept
 * @param exchanged those of {@code active} that are ended only because they were exchanged from
 *     another
 * @param consents those that it would withdraw
 * @param sessions the logins at this node that it would end
 */
public record TokenCount(
    String refusal,
    long matched,
    long active,
    long listedActive,
    long exchanged,
    long consents,
    long sessions) {}
