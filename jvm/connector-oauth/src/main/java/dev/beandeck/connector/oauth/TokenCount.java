package dev.beandeck.connector.oauth;

/**
 * The answer to a count.
 *
 * @param matched how many tokens a selector matches
 * @param active how many tokens revoking it would end
 */
public record TokenCount(String refusal, long matched, long active) {}
