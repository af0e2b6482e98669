package dev.beandeck.connector.unit;

/** How a cache holds on to its entries. */
public enum CacheType {
  FULL,
  SOFT,
  WEAK,
  SOFT_WEAK,
  HARD_WEAK,
  CACHE,
  NONE;

  /** Whether an object can leave the cache while other cached objects still point at it. */
  public boolean dropsObjectsInUse() {
    return this == CACHE || this == NONE;
  }
}
