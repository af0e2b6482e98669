package dev.beandeck.connector.unit;

import java.util.Locale;

/** Something that a cache may or may not be able to do. */
public enum CacheCapability {
  /** Count hits and misses. */
  COUNTS,
  /** Predict the hit rate for other sizes and expiries. */
  SIZING,
  RESIZE,
  EXPIRY,
  /** List its keys. */
  LIST,
  /** Show the value of one entry. */
  VALUES,
  /** Remove single entries. */
  EVICT,
  CLEAR,
  /** Reload one entry from the database. */
  REFRESH,
  /** Compare its entries with the database. */
  VERIFY;

  /** As the protocol writes it. */
  public String id() {
    return name().toLowerCase(Locale.ROOT);
  }
}
