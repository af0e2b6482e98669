package dev.beandeck.connector.pools;

import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.unit.PoolMXBean;

/** A pool of the application's. Its name here is unique in the JVM, which its own need not be. */
public interface DataSourceMXBean extends PoolMXBean {

  /** The name that the application gave it. */
  String getPoolName();

  /** Tells the other copies of the connector in this JVM which pool this is. */
  int getIdentity();

  /** All that one poll needs, as JSON. Reading it runs no SQL on the pool. */
  String getSnapshot();

  /** Who has each borrowed connection at this moment, as JSON. */
  String holders();

  /** The holders at the latest moments when the pool had run out, as JSON. */
  String saturations();

  /** The statements without their values, with call sites, as JSON. */
  String statements();

  /** The demand for connections, and the statements that run in loops, as JSON. */
  String analysis();

  Settlement settle(String operationId);
}
