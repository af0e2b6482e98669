package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Settlement;

/** The bean {@code beandeck:type=ClaimRules}, as docs/connector-protocol.md specifies it. */
public interface ClaimRulesMXBean {
  String versions(String options);

  String check(String request);

  String preview(String request);

  Outcome save(String request, String ticket);

  Settlement settle(String ticket);
}
