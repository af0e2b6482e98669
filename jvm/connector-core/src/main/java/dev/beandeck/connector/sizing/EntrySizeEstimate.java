package dev.beandeck.connector.sizing;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Estimates the heap that one more entry of a cache would take, from a few that it has. */
public final class EntrySizeEstimate {
  private static final int ENTRIES_MEASURED = 32;

  /** Measuring costs more than the rest of a sizing report, and entities do not grow quickly. */
  private static final Duration KEPT_FOR = Duration.ofMinutes(1);

  private record Measurement(Optional<Long> bytes, int entries, long atNanos) {}

  private final Supplier<Stream<List<Object>>> entries;
  private final Predicate<Object> isHeldElsewhere;
  private volatile Measurement latest;

  /** Each entry comes as the objects that the cache holds for it, such as its key and its value. */
  public EntrySizeEstimate(
      Supplier<Stream<List<Object>>> entries, Predicate<Object> isHeldElsewhere) {
    this.entries = entries;
    this.isHeldElsewhere = isHeldElsewhere;
  }

  /** Empty while nothing is cached. */
  public Optional<Long> bytes(int entriesNow) {
    int some = Math.min(ENTRIES_MEASURED, entriesNow);
    Measurement kept = latest;
    if (kept == null
        || kept.entries() != some
        || System.nanoTime() - kept.atNanos() > KEPT_FOR.toNanos()) {
      kept = new Measurement(measure(), some, System.nanoTime());
      latest = kept;
    }
    return kept.bytes();
  }

  private Optional<Long> measure() {
    var estimate = new HeapEstimate(isHeldElsewhere);
    List<List<Object>> measured = entries.get().limit(ENTRIES_MEASURED).toList();
    long bytes = measured.stream().flatMap(List::stream).mapToLong(estimate::bytesOf).sum();
    return measured.isEmpty()
        ? Optional.empty()
        : Optional.of(HeapEstimate.MAP_ENTRY + bytes / measured.size());
  }
}
