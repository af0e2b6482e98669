package dev.beandeck.connector.sizing;

/** What became of one lookup in the real cache. */
public enum LookupResult {
  HIT,
  /** The cache had no entry. This is the only miss that a larger one might have spared. */
  ABSENT,
  EXPIRED,
  INVALIDATED,
  /** The query went past the cache, as a refresh does. */
  BYPASSED
}
