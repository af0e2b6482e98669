package dev.beandeck.connector.notifications;

import java.util.Arrays;
import java.util.Objects;

/**
 * When an entry was last invalidated. Entries share slots, so the time may be too recent, but never
 * too old.
 */
final class RecentInvalidations {

  private final long[] slots = new long[16_384];

  RecentInvalidations() {
    Arrays.fill(slots, System.nanoTime());
  }

  /** A null id stands for the whole type. */
  void note(String root, String id) {
    slots[slotOf(root, id)] = System.nanoTime();
  }

  boolean anySince(long nanos, String root, String id) {
    return slots[slotOf(root, id)] - nanos >= 0 || slots[slotOf(root, null)] - nanos >= 0;
  }

  private int slotOf(String root, String id) {
    return Math.floorMod(Objects.hash(root, id), slots.length);
  }
}
