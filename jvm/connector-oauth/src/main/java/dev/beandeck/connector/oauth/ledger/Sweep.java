package dev.beandeck.connector.oauth.ledger;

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
}
