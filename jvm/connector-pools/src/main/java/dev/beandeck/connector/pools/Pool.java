package dev.beandeck.connector.pools;

import dev.beandeck.connector.discovery.Library;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.pools.meter.Meter;
import dev.beandeck.connector.unit.PoolSize;
import java.util.Set;

/**
 * One running pool of one library. Two instances are equal in effect if their keys are the same.
 */
public interface Pool {

  /** The maximum of a pool that has none. */
  int UNLIMITED = Integer.MAX_VALUE;

  /** How much of its work a pool lets the connector see, besides its counts. */
  enum Capability {
    RESIZE,
    BORROWS,
    TIMEOUTS,
    STATEMENTS
  }

  /** The library's own object for this pool. */
  Object key();

  Library library();

  String name();

  Set<Capability> capabilities();

  PoolSize size();

  int active();

  int idle();

  int waiting();

  boolean isClosed();

  /** Read for each use, as a password may be rotated. */
  Login login();

  void resize(PoolSize size);

  /** Makes the pool report to the meter. It is called again and again, and then changes nothing. */
  default void hook(Meter meter) {}

  /** Leaves the pool as it was found. It is safe after a {@link #hook} that failed halfway. */
  default void unhook() {}
}
