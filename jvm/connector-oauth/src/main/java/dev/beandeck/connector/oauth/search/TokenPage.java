package dev.beandeck.connector.oauth.search;

import java.util.List;

/**
 * The answer to a search.
 *
 * @param more whether further tokens follow the last of these
 */
public record TokenPage(String refusal, List<TokenView> tokens, boolean more) {}
