package dev.beandeck.connector.pools.meter;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Allows so many costly steps a second. A race may let one or two more through. */
final class Budget {

  private final AtomicInteger spent = new AtomicInteger();
  private volatile long second;

  boolean take(long nanoTime, int perSecond) {
    long now = TimeUnit.NANOSECONDS.toSeconds(nanoTime);
    if (now != second) {
      second = now;
      spent.set(0);
    }
    return spent.get() < perSecond && spent.incrementAndGet() <= perSecond;
  }
}
