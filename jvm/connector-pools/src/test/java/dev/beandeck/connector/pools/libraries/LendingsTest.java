package dev.beandeck.connector.pools.libraries;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class LendingsTest {

  private static final class PoolEntry {
    Object connection = "the driver's";
  }

  private final Lendings lendings = new Lendings();

  private PoolEntry borrow() {
    var entry = new PoolEntry();
    lendings.begin(entry, null, Swap.install(entry, "connection", real -> "a stand-in"));
    return entry;
  }

  @Test
  void closingTakesTheStandInsOutOfThePool() {
    PoolEntry entry = borrow();
    assertEquals("a stand-in", entry.connection);
    lendings.close();
    assertEquals("the driver's", entry.connection);
  }

  @Test
  void aBorrowThatWasInsideTheHookDuringADetachLeavesNoStandIn() {
    lendings.close();
    assertEquals("the driver's", borrow().connection);
  }
}
