package dev.beandeck.connector.oauth.store;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;

/**
 * Serializes this node's changes to one authorization, since the store overwrites whole
 * authorizations. Revocation does not depend on the lock, so after a timeout the change runs
 * without it.
 */
final class AuthorizationLocks {

  private static final long TIMEOUT_SECONDS = 2;

  private final List<ReentrantLock> stripes =
      Stream.generate(ReentrantLock::new).limit(256).toList();

  void withLock(String family, Runnable change) {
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
      return lock.tryLock(TIMEOUT_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
