package dev.beandeck.connector.oauth.revocation;

/**
 * How much a selector matches.
 *
 * @param matched its tokens, whatever their status
 * @param active the tokens that a revocation would end
 * @param consents those that it would withdraw
 * @param sessions the logins at this node that it would end
 */
public record TokenCount(String refusal, long matched, long active, long consents, long sessions) {}
