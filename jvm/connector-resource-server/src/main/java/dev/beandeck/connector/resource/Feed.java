package dev.beandeck.connector.resource;

import java.net.URI;
import java.time.Duration;

/**
 * One revocation feed, and how to ask it.
 *
 * @param issuer whose JWTs it lists, or null if it is for all JWTs that no other feed is for
 */
record Feed(
    String issuer,
    URI url,
    String clientId,
    String clientSecret,
    String name,
    Duration maxStaleness) {

  @Override
  public String toString() {
    return "the revocation feed at " + url;
  }
}
