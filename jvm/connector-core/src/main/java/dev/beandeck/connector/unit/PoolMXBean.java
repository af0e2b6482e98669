package dev.beandeck.connector.unit;

import dev.beandeck.connector.Outcome;

/** A connection pool that belongs to the persistence provider. */
public interface PoolMXBean {

  String getName();

  int getMin();

  int getMax();

  int getActive();

  int getIdle();

  int getWaiting();

  /** Options: {@code min} and {@code max}. */
  Outcome resize(String options, String operationId);
}
