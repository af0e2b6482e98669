package dev.beandeck.connector.pools.meter;

import java.lang.reflect.InvocationHandler;
import java.sql.Connection;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** One borrowed connection. Its holder writes to it, and the connector's own threads read it. */
public final class Loan {

  final Meter meter;
  final Thread thread = Thread.currentThread();
  final long start;
  final int inUseAtStart;

  /** The pool may take a connection back without a word, as it does with an abandoned one. */
  final BooleanSupplier isStillLent;

  /** Null if the stack was not sampled, or has no method of the application's. */
  volatile String callSite;

  volatile Statistic lastStatement;
  volatile long lastActive;
  volatile boolean executing;
  volatile boolean inTransaction;
  volatile boolean ended;
  final AtomicLong databaseNanos = new AtomicLong();

  /** Set by the connector's thread, which takes the holder's stack only once. */
  boolean wasLookedAt;

  /** Set by the first statement. */
  Work work;

  Loan(Meter meter, long start, int inUseAtStart, BooleanSupplier isStillLent) {
    this.meter = meter;
    this.start = start;
    this.lastActive = start;
    this.inUseAtStart = inUseAtStart;
    this.isStillLent = isStillLent;
  }

  /** Only the first call counts. */
  public void end() {
    meter.returned(this);
  }

  /**
   * A stand-in for the connection that times its statements, or itself where that is turned off.
   */
  public Connection watch(Connection connection) {
    return meter.watchesStatements() ? watchUntilClosed(connection) : connection;
  }

  /** Always a stand-in, for a pool that has no other way to tell of a connection's return. */
  public Connection watchUntilClosed(Connection connection) {
    return (Connection)
        meter.proxies.of(
            Connection.class, connection, watcher(Proxies.forwardingTo(connection), connection));
  }

  /** The same for a pool that has a chain of handlers of its own. */
  public InvocationHandler watcher(InvocationHandler next, Connection connection) {
    return new ConnectionWatcher(this, next, connection);
  }

  /** The connector's own checks borrow connections too. */
  boolean isOurs() {
    return thread.getName().startsWith("beandeck-");
  }

  long beginCall() {
    long now = System.nanoTime();
    lastActive = now;
    executing = true;
    return now;
  }

  /** Returns how long the database took. */
  long endCall(long began) {
    long now = System.nanoTime();
    executing = false;
    lastActive = now;
    databaseNanos.addAndGet(now - began);
    return now - began;
  }

  /** Including the statement that is running. */
  long databaseNanosAt(long now) {
    return databaseNanos.get() + (executing ? Math.max(0, now - lastActive) : 0);
  }
}
