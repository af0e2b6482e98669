package dev.beandeck.connector.hikari;

import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.unit.PoolMXBean;

/** One HikariCP pool. Its name here is unique in the JVM, which HikariCP's own need not be. */
public interface WatchedPoolMXBean extends PoolMXBean {

  /** The name that the application gave it. */
  String getPoolName();

  /** Tells the other copies of the connector in this JVM which pool this is. */
  int getIdentity();

  Settlement settle(String operationId);
}
