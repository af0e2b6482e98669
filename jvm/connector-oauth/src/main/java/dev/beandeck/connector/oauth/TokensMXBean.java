package dev.beandeck.connector.oauth;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.oauth.revocation.TokenCount;
import dev.beandeck.connector.oauth.search.TokenPage;

/** The bean {@code beandeck:type=Tokens}, as docs/connector-protocol.md specifies it. */
public interface TokensMXBean {

  String getSnapshot();

  TokenPage search(String options);

  String claims(String id);

  String exchanges(String id);

  String reveal(String id, String claim);

  TokenCount count(String selector);

  Outcome revoke(String selector, String ticket);

  Outcome createLedger(String ticket);

  Settlement settle(String ticket);
}
