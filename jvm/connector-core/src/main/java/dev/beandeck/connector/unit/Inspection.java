package dev.beandeck.connector.unit;

/**
 * What a cache holds for one id.
 *
 * @param valid whether the next read would be answered from the cache
 * @param version null unless the entity is cached and has a version
 * @param ageMs the time since it was read from the database; null unless it is cached
 */
public record Inspection(
    String refusal, boolean cached, boolean valid, String version, Long ageMs) {

  public static final Inspection NOT_CACHED = new Inspection(null, false, false, null, null);

  public static Inspection refused(String reason) {
    return new Inspection(reason, false, false, null, null);
  }
}
