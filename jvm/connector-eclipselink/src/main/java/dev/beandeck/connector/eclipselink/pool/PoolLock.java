package dev.beandeck.connector.eclipselink.pool;

import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;
import org.eclipse.persistence.sessions.server.ConnectionPool;

/** What guards a pool: its monitor, or in some releases of EclipseLink 4.0 a lock of its own. */
record PoolLock(ConnectionPool pool) {

  private static final boolean HAS_OWN_LOCK =
      Arrays.stream(ConnectionPool.class.getDeclaredFields())
          .anyMatch(field -> field.getName().equals("instanceLockCondition"));

  /** Takes both, since a shared read pool uses its monitor in every release. */
  <T> T holding(Supplier<T> work) {
    synchronized (pool) {
      if (!HAS_OWN_LOCK) {
        return work.get();
      }
      Lock lock = EclipseLinkVersions.field(ConnectionPool.class, "instanceLock", pool);
      lock.lock();
      try {
        return work.get();
      } finally {
        lock.unlock();
      }
    }
  }

  /** Only from within {@link #holding}. */
  void wakeWaiters() {
    if (waitedOn() instanceof Condition condition) {
      condition.signalAll();
    } else {
      pool.notifyAll();
    }
  }

  /** The pool keeps no count of its waiters, but the JVM knows what each thread waits on. */
  int countWaiters() {
    Object waitedOn = waitedOn();
    var threads = ManagementFactory.getThreadMXBean();
    return (int)
        Arrays.stream(threads.getThreadInfo(threads.getAllThreadIds()))
            .map(thread -> thread == null ? null : thread.getLockInfo())
            .filter(
                lock ->
                    lock != null
                        && lock.getIdentityHashCode() == System.identityHashCode(waitedOn)
                        && lock.getClassName().equals(waitedOn.getClass().getName()))
            .count();
  }

  private Object waitedOn() {
    return HAS_OWN_LOCK
        ? EclipseLinkVersions.field(ConnectionPool.class, "instanceLockCondition", pool)
        : pool;
  }
}
