package dev.beandeck.connector.sizing;

import java.util.UUID;

/**
 * Spreads keys evenly over 63 bits, without allocating. {@code hashCode} is not enough: short
 * strings and composite ids often collide, and keys that collide look like one key that is used
 * often.
 */
public final class KeyHash {

  private KeyHash() {}

  /** A composite key is an array of its parts. */
  public static long of(Object key) {
    return fold(0, key) >>> 1;
  }

  private static long fold(long seed, Object key) {
    long hash = seed;
    if (key instanceof Long number) {
      return mix(hash + number);
    } else if (key instanceof String text) {
      for (int i = 0; i < text.length(); i++) {
        hash = (hash + text.charAt(i)) * 0x100000001b3L;
      }
    } else if (key instanceof UUID id) {
      hash = mix(hash + id.getMostSignificantBits()) + id.getLeastSignificantBits();
    } else if (key instanceof byte[] bytes) {
      for (byte each : bytes) {
        hash = (hash + each) * 0x100000001b3L;
      }
    } else if (key instanceof Object[] parts) {
      for (Object part : parts) {
        hash = fold(hash, part);
      }
    } else if (key != null) {
      hash += key.hashCode();
    }
    return mix(hash);
  }

  /** The output function of SplitMix64. */
  private static long mix(long value) {
    long bits = value + 0x9e3779b97f4a7c15L;
    bits = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }
}
