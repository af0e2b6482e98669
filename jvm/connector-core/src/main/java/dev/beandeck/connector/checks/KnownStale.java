package dev.beandeck.connector.checks;

import dev.beandeck.connector.unit.StaleEntry;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The entries of one cache that checks have found stale, and that nothing has fixed since. A unit
 * runs one check at a time, so at most one is between {@link #beginCheck} and {@link #endCheck}.
 */
final class KnownStale {

  static final int MAX_LISTED = 1_000;

  private final Map<String, StaleEntry> listed = new LinkedHashMap<>();
  private final Set<String> notFoundAgain = new HashSet<>();
  private int unlisted;
  private int unlistedInThisCheck;

  /** Returns the ids that the check has to compare, whatever else it chooses. */
  synchronized Set<String> beginCheck() {
    notFoundAgain.clear();
    notFoundAgain.addAll(listed.keySet());
    unlistedInThisCheck = 0;
    return Set.copyOf(notFoundAgain);
  }

  synchronized void found(StaleEntry entry) {
    notFoundAgain.remove(entry.id());
    if (listed.size() < MAX_LISTED || listed.containsKey(entry.id())) {
      listed.put(entry.id(), entry);
    } else {
      unlisted = Math.max(unlisted, ++unlistedInThisCheck);
    }
  }

  /** Entries whose ids were not kept can be cleared only by a check of the whole cache. */
  synchronized void endCheck(boolean comparedAll) {
    listed.keySet().removeAll(notFoundAgain);
    if (comparedAll) {
      unlisted = unlistedInThisCheck;
    }
  }

  synchronized void forget(String id) {
    listed.remove(id);
  }

  synchronized void forgetAll() {
    listed.clear();
    unlisted = 0;
    unlistedInThisCheck = 0;
  }

  synchronized int count() {
    return listed.size() + unlisted;
  }

  synchronized List<StaleEntry> entries() {
    return List.copyOf(listed.values());
  }
}
