package dev.beandeck.connector.sizing;

import java.util.Arrays;

/**
 * The sampled keys in the order of their last use. Each use is appended to a log and marks the one
 * before as dead, so a key's depth is the number of live places after its own. Not thread-safe.
 */
final class KeyStack {

  static final int NOWHERE = -1;

  private static final int MIN_PLACES = 256;

  /** Half a megabyte, which keeps below one even while the arrays are being doubled. */
  private static final int MAX_PLACES = 32_768;

  /** A hash, a time, two slots of the index and a bit, rounded up. */
  private static final long BYTES_PER_PLACE = 17;

  private final MemoryBudget budget;
  private long[] hashes = new long[MIN_PLACES];

  /** The lowest bit of a time is set while the cache is known to have no entry for the key. */
  private int[] loadTimes = new int[MIN_PLACES];

  private long[] live = new long[MIN_PLACES / Long.SIZE];

  /** Open addressing from a hash to its latest place plus one. */
  private char[] index = new char[2 * MIN_PLACES];

  private int end;
  private int mark;

  /** A key is sampled if its hash is no higher. */
  private volatile long threshold = Long.MAX_VALUE;

  KeyStack(MemoryBudget budget) {
    this.budget = budget;
  }

  /** The one method that any thread may call at any time. */
  boolean samples(long hash) {
    return hash <= threshold;
  }

  double rate() {
    return threshold / (double) Long.MAX_VALUE;
  }

  int size() {
    return liveFrom(0);
  }

  int placeOf(long hash) {
    int place = index[slotOf(hash)] - 1;
    return place >= 0 && isLive(place) ? place : NOWHERE;
  }

  /** How many other keys have been used since. */
  int depthOf(int place) {
    return liveFrom(place + 1);
  }

  int loadTimeAt(int place) {
    return loadTimes[place] & ~1;
  }

  boolean isRemoved(int place) {
    return (loadTimes[place] & 1) != 0;
  }

  void setRemoved(int place, boolean removed) {
    loadTimes[place] = loadTimeAt(place) | (removed ? 1 : 0);
  }

  void setAllRemoved() {
    for (int place = 0; place < end; place++) {
      loadTimes[place] |= 1;
    }
  }

  void remove(int place) {
    live[place / Long.SIZE] &= ~(1L << place);
  }

  /** The key must not be in the stack. Places and the rate may change. */
  void push(long hash, int loadTime) {
    append(hash, loadTime & ~1);
    if (end == hashes.length) {
      makeRoom();
    }
  }

  /** Counts the keys that have been used since the last call. */
  int usedSinceLastAsked() {
    int used = liveFrom(mark);
    mark = end;
    return used;
  }

  /** The stack must not be used afterwards. */
  void release() {
    budget.giveBack((hashes.length - MIN_PLACES) * BYTES_PER_PLACE);
  }

  /** Grows while it may, and from then on samples fewer keys. */
  private void makeRoom() {
    int places = hashes.length;
    int keys = size();
    if (keys > places / 2 && places < MAX_PLACES && budget.take(places * BYTES_PER_PLACE)) {
      growTo(2 * places);
    } else if (keys > places * 13 / 16) {
      threshold = (long) (threshold * (places * 0.75 / keys));
    }
    compact();
    if (end == hashes.length) {
      makeRoom();
    }
  }

  private void growTo(int places) {
    // All are allocated before any is used, so that a full heap leaves the stack whole.
    long[] moreHashes = Arrays.copyOf(hashes, places);
    int[] moreTimes = Arrays.copyOf(loadTimes, places);
    long[] moreLive = Arrays.copyOf(live, places / Long.SIZE);
    index = new char[2 * places];
    hashes = moreHashes;
    loadTimes = moreTimes;
    live = moreLive;
  }

  private void compact() {
    int oldEnd = end;
    int oldMark = mark;
    end = 0;
    mark = 0;
    Arrays.fill(index, (char) 0);
    for (int place = 0; place < oldEnd; place++) {
      boolean stays = isLive(place) && samples(hashes[place]);
      remove(place);
      if (stays) {
        append(hashes[place], loadTimes[place]);
        mark = place < oldMark ? end : mark;
      }
    }
  }

  private void append(long hash, int loadTime) {
    hashes[end] = hash;
    loadTimes[end] = loadTime;
    live[end / Long.SIZE] |= 1L << end;
    end++;
    index[slotOf(hash)] = (char) end;
  }

  private int slotOf(long hash) {
    int mask = index.length - 1;
    int slot = (int) hash & mask;
    while (index[slot] != 0 && hashes[index[slot] - 1] != hash) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private boolean isLive(int place) {
    return (live[place / Long.SIZE] & (1L << place)) != 0;
  }

  private int liveFrom(int place) {
    if (place >= end) {
      return 0;
    }
    int count = Long.bitCount(live[place / Long.SIZE] >>> place);
    for (int word = place / Long.SIZE + 1; word * Long.SIZE < end; word++) {
      count += Long.bitCount(live[word]);
    }
    return count;
  }
}
