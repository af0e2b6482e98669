package dev.beandeck.connector.oauth;

import dev.beandeck.connector.oauth.ledger.Entry;
import java.time.Duration;
import java.util.List;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The connector's settings.
 *
 * @param retention how long a token stays listed after it has expired
 * @param memoryCapacity the most tokens that a ledger in memory holds
 * @param personalClaims the claims to mask, besides ssn and email
 * @param rulesDirectory where claim rules are kept when the ledger is in memory
 */
@ConfigurationProperties("beandeck.tokens")
record TokenProperties(
    @DefaultValue(TokenProperties.RETENTION) Duration retention,
    @DefaultValue(TokenProperties.MEMORY_CAPACITY) int memoryCapacity,
    @DefaultValue List<String> personalClaims,
    @DefaultValue(TokenProperties.RULES_DIRECTORY) String rulesDirectory) {
  static final String RETENTION = "24h";
  static final String MEMORY_CAPACITY = "50000";
  static final String RULES_DIRECTORY = "beandeck-claim-rules";

  TokenProperties {
    if (retention.toMillis() < Entry.CLOCK_SKEW_MS) {
      throw new IllegalArgumentException(
          "beandeck.tokens.retention must be at least 1m, since a revoked JWT is denied for that long after it expires");
    }
    if (memoryCapacity < 1) {
      throw new IllegalArgumentException("beandeck.tokens.memory-capacity must be at least 1");
    }
  }
}
