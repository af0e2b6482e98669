package dev.beandeck.connector.oauth.ledger;

import java.util.List;

/**
 * A revocation of so many tokens that marking them takes a while. Until it is over, the tokens that
 * it covers read as revoked to a lookup and to the feed, whether or not they have been marked.
 *
 * @param client null for the tokens of every client
 */
public record Sweep(String client, long issuedBefore) {

  public Filter covered() {
    Filter earlier = Filter.issuedBefore(issuedBefore);
    return client == null ? earlier : Filter.client(client).and(earlier);
  }

  /** The tokens that were exchanged from those that it covers. */
  public List<String> exchangedTokens(Exchanges exchanges) {
    List<Exchange> direct =
        client == null
            ? exchanges.withSourceIssuedBefore(issuedBefore)
            : exchanges.find(Exchanges.Key.SOURCE_CLIENT, List.of(client));
    return exchanges.tokensFrom(
        direct.stream().filter(exchange -> exchange.sourceIssuedAt() < issuedBefore).toList());
  }
}
