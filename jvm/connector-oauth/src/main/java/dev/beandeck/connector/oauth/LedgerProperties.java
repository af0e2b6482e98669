package dev.beandeck.connector.oauth;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The limits of the ledger.
 *
 * @param retention how long a token stays listed after it has expired
 * @param memoryCapacity the most tokens that a ledger in memory holds
 */
@ConfigurationProperties("beandeck.tokens")
record LedgerProperties(
    @DefaultValue("24h") Duration retention, @DefaultValue("50000") int memoryCapacity) {

  LedgerProperties {
    if (retention.isNegative()) {
      throw new IllegalArgumentException("beandeck.tokens.retention must not be negative");
    }
    if (memoryCapacity < 1) {
      throw new IllegalArgumentException("beandeck.tokens.memory-capacity must be at least 1");
    }
  }
}
