package dev.beandeck.connector.sizing;

/** The heap that samplers may take between them, beyond the few kilobytes that each starts with. */
final class MemoryBudget {

  static final MemoryBudget OF_JVM = new MemoryBudget(32_000_000);

  private long left;

  MemoryBudget(long bytes) {
    left = bytes;
  }

  synchronized boolean take(long bytes) {
    if (bytes > left) {
      return false;
    }
    left -= bytes;
    return true;
  }

  synchronized void giveBack(long bytes) {
    left += bytes;
  }
}
