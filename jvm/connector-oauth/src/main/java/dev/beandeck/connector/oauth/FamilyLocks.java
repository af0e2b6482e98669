package dev.beandeck.connector.oauth;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;

/**
 * Makes this node's changes to one authorization take turns, since the store overwrites whole
 * authorizations. Revocation does not depend on it, so a long wait is given up and not prolonged.
 */
final class FamilyLocks {

  private static final long PATIENCE_SECONDS = 2;

  private final List<ReentrantLock> stripes =
      Stream.generate(ReentrantLock::new).limit(256).toList();

  void inTurn(String family, Runnable change) {
    ReentrantLock lock = stripes.get(Math.floorMod(family.hashCode(), stripes.size()));
    boolean locked = tryLock(lock);
    try {
      change.run();
    } finally {
      if (locked) {
        lock.unlock();
      }
    }
  }

  private static boolean tryLock(ReentrantLock lock) {
    try {
      return lock.tryLock(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
