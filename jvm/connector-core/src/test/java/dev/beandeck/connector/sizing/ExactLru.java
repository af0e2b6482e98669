package dev.beandeck.connector.sizing;

/** A plain LRU cache of small whole numbers, as a ring linked through arrays. Key 0 is its head. */
final class ExactLru {

  private final int[] newer;
  private final int[] older;
  private final boolean[] held;
  private int room;

  ExactLru(int size, int highestKey) {
    room = size;
    newer = new int[highestKey + 1];
    older = new int[highestKey + 1];
    held = new boolean[highestKey + 1];
  }

  boolean hits(int key) {
    boolean hit = held[key];
    if (hit) {
      drop(key);
    } else if (room == 0) {
      drop(newer[0]);
    }
    older[key] = older[0];
    newer[key] = 0;
    newer[older[0]] = key;
    older[0] = key;
    held[key] = true;
    room--;
    return hit;
  }

  private void drop(int key) {
    newer[older[key]] = newer[key];
    older[newer[key]] = older[key];
    held[key] = false;
    room++;
  }
}
