package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.eclipselink.RowComparison.Difference;
import dev.beandeck.connector.unit.Verification;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.eclipse.persistence.internal.identitymaps.CacheKey;

/** Finds stale entries while the application goes on writing. */
final class StalenessCheck {

  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(10);
  private static final Duration BETWEEN_PASSES = Duration.ofMillis(40);
  private static final int MOST_PASSES = 20;

  private final ReadsInFlight reads;

  StalenessCheck(ReadsInFlight reads) {
    this.reads = reads;
  }

  Verification verify(CachedEntity entity, boolean repair) {
    List<CacheKey> entries = entity.validEntries();
    List<Difference> stale = staleAmong(entity, entries);
    if (repair && !stale.isEmpty()) {
      stale.forEach(difference -> entity.invalidate(difference.key()));
      Optional<String> trouble = settle(List.of(entity));
      if (trouble.isPresent()) {
        return Verification.refused("The stale entries were invalidated. " + trouble.get());
      }
    }
    return Verification.of(
        entries.size(), stale.stream().map(each -> each.toStaleEntry(entity.ids())).toList());
  }

  /**
   * Invalidates stale entries until a pass finds none. Clearing or invalidating can race a write
   * and leave the old value cached as valid, and that goes for these invalidations too. Never
   * throws, as it follows a change that has been made.
   *
   * @return a remark, if the caches could not be shown to be fresh
   */
  Optional<String> settle(List<CachedEntity> entities) {
    try {
      for (int pass = 0; pass < MOST_PASSES; pass++) {
        Waiting.pause(BETWEEN_PASSES);
        reads.awaitThoseBegun();
        if (entities.stream().mapToInt(StalenessCheck::invalidateStale).sum() == 0) {
          return Optional.empty();
        }
      }
      return Optional.of("Entries were still going stale after " + MOST_PASSES + " checks.");
    } catch (RuntimeException failure) {
      return Optional.of("The staleness check that follows failed: " + Refusal.reasonFor(failure));
    }
  }

  private static int invalidateStale(CachedEntity entity) {
    List<Difference> stale = staleAmong(entity, entity.validEntries());
    stale.forEach(difference -> entity.invalidate(difference.key()));
    return stale.size();
  }

  /**
   * A commit reaches the database a moment before it reaches the cache, so an entry counts as stale
   * only if it differs in the same way on a second look.
   */
  private static List<Difference> staleAmong(CachedEntity entity, List<CacheKey> entries) {
    Map<Object, Difference> suspects =
        RowComparison.differences(entity, entries).stream()
            .collect(
                Collectors.toMap(Difference::key, Function.identity(), (first, again) -> again));
    if (suspects.isEmpty()) {
      return List.of();
    }
    Waiting.pause(BETWEEN_LOOKS);
    List<CacheKey> stillValid =
        entity.validEntries().stream()
            .filter(entry -> suspects.containsKey(entry.getKey()))
            .toList();
    return RowComparison.differences(entity, stillValid).stream()
        .filter(difference -> difference.equals(suspects.get(difference.key())))
        .toList();
  }
}
