package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Waiting;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EntityIds;
import dev.beandeck.connector.eclipselink.staleness.RowComparison.Difference;
import dev.beandeck.connector.notifications.WorkInProgress;
import dev.beandeck.connector.unit.StaleEntry;
import dev.beandeck.connector.unit.Verification;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntSupplier;
import org.eclipse.persistence.internal.identitymaps.CacheKey;

/** Finds stale entries while the application goes on writing. */
public final class StalenessCheck {

  private static final Duration BETWEEN_COMPARISONS = Duration.ofMillis(10);
  private static final Duration BETWEEN_PASSES = Duration.ofMillis(40);
  private static final Duration MAX_WAIT_FOR_MERGES = Duration.ofSeconds(1);
  private static final int MAX_PASSES = 20;

  private final OpenContexts contexts;
  private final WorkInProgress reads;
  private final WriteWatch writes;

  public StalenessCheck(OpenContexts contexts, WorkInProgress reads, WriteWatch writes) {
    this.contexts = contexts;
    this.reads = reads;
    this.writes = writes;
  }

  public Verification verify(CachedEntity entity, boolean repair) {
    List<Object> keys = entity.validKeys();
    List<Difference> suspects = RowComparison.differences(entity, keys);
    if (!suspects.isEmpty()) {
      Waiting.pause(BETWEEN_COMPARISONS);
    }
    return Verification.of(keys.size(), confirm(entity, suspects, repair));
  }

  /**
   * A commit reaches the database a moment before it reaches the cache, and holds the entry's lock
   * in between. So a suspect is stale only if it differs in the same way before and after that lock
   * is free, and was not written again meanwhile.
   */
  List<StaleEntry> confirm(CachedEntity entity, List<Difference> suspects, boolean repair) {
    List<Difference> stale;
    try (var watch = writes.watch(entity)) {
      List<Difference> unchanged = stillDiffering(entity, suspects);
      List<Difference> merged = onceUnlocked(entity, unchanged);
      stale =
          stillDiffering(entity, merged).stream()
              .filter(each -> !watch.sawWriteOf(each.key()))
              .toList();
    }
    if (repair && !stale.isEmpty()) {
      List<Object> keys = keysOf(stale);
      keys.forEach(key -> ForcedReload.discard(entity, key));
      Optional<String> problem = repeatUntilFresh(() -> invalidateStale(entity, keys));
      if (problem.isPresent()) {
        throw new Refusal("The stale entries were invalidated. " + problem.get());
      }
    }
    EntityIds ids = entity.ids();
    return stale.stream().map(each -> each.toStaleEntry(ids)).toList();
  }

  /**
   * Invalidates stale entries until a pass finds none. Clearing or invalidating can race a write
   * and leave the old value cached as valid, and that goes for these invalidations too. Never
   * throws, as it follows a change that has been made.
   *
   * @return a remark, if the caches could not be shown to be fresh
   */
  public Optional<String> invalidateUntilFresh(List<CachedEntity> entities) {
    return repeatUntilFresh(
        () ->
            entities.stream()
                .mapToInt(entity -> invalidateStale(entity, entity.validKeys()))
                .sum());
  }

  private Optional<String> repeatUntilFresh(IntSupplier invalidateStale) {
    try {
      for (int pass = 0; pass < MAX_PASSES; pass++) {
        Waiting.pause(BETWEEN_PASSES);
        contexts.awaitOpenContexts();
        reads.awaitStartedWork();
        if (invalidateStale.getAsInt() == 0) {
          return Optional.empty();
        }
      }
      return Optional.of("Entries were still going stale after " + MAX_PASSES + " checks.");
    } catch (RuntimeException failure) {
      return Optional.of("The staleness check that follows failed: " + Refusal.reasonFor(failure));
    }
  }

  /**
   * Two comparisons are enough here, because mistaking a fresh entry for a stale one costs only a
   * reload.
   */
  private static int invalidateStale(CachedEntity entity, List<Object> keys) {
    List<Difference> suspects = RowComparison.differences(entity, keys);
    if (suspects.isEmpty()) {
      return 0;
    }
    Waiting.pause(BETWEEN_COMPARISONS);
    List<Object> stale = keysOf(stillDiffering(entity, suspects));
    stale.forEach(entity::invalidate);
    return stale.size();
  }

  private static List<Difference> stillDiffering(CachedEntity entity, List<Difference> suspects) {
    Set<Difference> earlier = new HashSet<>(suspects);
    return RowComparison.differences(entity, keysOf(suspects)).stream()
        .filter(earlier::contains)
        .toList();
  }

  /** Leaves out those whose lock was not seen free. */
  private static List<Difference> onceUnlocked(CachedEntity entity, List<Difference> suspects) {
    Set<Object> locked = new HashSet<>(keysOf(suspects));
    Waiting.until(
        () -> {
          locked.removeIf(key -> entity.entry(key).filter(CacheKey::isAcquired).isEmpty());
          return locked.isEmpty();
        },
        MAX_WAIT_FOR_MERGES);
    return suspects.stream().filter(each -> !locked.contains(each.key())).toList();
  }

  private static List<Object> keysOf(List<Difference> differences) {
    return differences.stream().map(Difference::key).toList();
  }
}
