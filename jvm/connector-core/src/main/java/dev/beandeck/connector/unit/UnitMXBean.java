package dev.beandeck.connector.unit;

import dev.beandeck.connector.Settlement;

/** A persistence unit, whichever provider runs it. */
public interface UnitMXBean {

  /** All that one poll needs, as JSON. Reading it runs no SQL. */
  String getSnapshot();

  Settlement settle(String ticket);
}
