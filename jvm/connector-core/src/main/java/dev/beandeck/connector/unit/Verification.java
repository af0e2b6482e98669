package dev.beandeck.connector.unit;

import java.util.List;

/** The result of comparing a cache with the database. */
public record Verification(String refusal, int checked, int staleTotal, List<StaleEntry> stale) {

  private static final int MAX_LISTED = 1_000;

  public static Verification of(int checked, List<StaleEntry> stale) {
    return new Verification(null, checked, stale.size(), stale.stream().limit(MAX_LISTED).toList());
  }

  public static Verification refused(String reason) {
    return new Verification(reason, 0, 0, List.of());
  }
}
