package dev.beandeck.connector.checks;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import dev.beandeck.connector.unit.StaleEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** How far one check has got. The worker writes it while polls read it. */
final class CheckProgress {

  static final Table<CheckProgress> TABLE =
      new Table<CheckProgress>()
          .column("entity", check -> check.entity)
          .column("ticket", check -> check.operationId)
          .column("state", check -> check.state)
          .column("ageMs", CheckProgress::ageMs)
          .column("population", check -> check.population)
          .column("total", check -> check.total)
          .column("checked", check -> check.checked)
          .column("stale", check -> check.staleTotal)
          .column("repaired", check -> check.repaired)
          .column("error", check -> check.error)
          .column("remaining", check -> check.known.count());

  private final String entity;
  private final String operationId;
  private final List<String> blindSpots;
  private final KnownStale known;
  private final List<StaleEntry> stale = new ArrayList<>();
  private String state = "running";
  private String error;
  private long endedAtNanos;
  private int population;
  private int total;
  private int checked;
  private int staleTotal;
  private int repaired;

  CheckProgress(String entity, String operationId, List<String> blindSpots, KnownStale known) {
    this.entity = entity;
    this.operationId = operationId;
    this.blindSpots = blindSpots;
    this.known = known;
  }

  /** The answer for an operation id that has no check. */
  static JsonObject absent(String state, String error) {
    return new CheckProgress("", "", List.of(), new KnownStale())
        .toJson()
        .put("state", state)
        .put("error", error);
  }

  String entity() {
    return entity;
  }

  KnownStale known() {
    return known;
  }

  synchronized boolean isRunning() {
    return state.equals("running");
  }

  synchronized void begin(int validEntries, int toCompare) {
    population = validEntries;
    total = toCompare;
  }

  synchronized void compared(int entries) {
    checked += entries;
  }

  synchronized void found(List<StaleEntry> entries, boolean wereRepaired) {
    staleTotal += entries.size();
    repaired += wereRepaired ? entries.size() : 0;
    entries.stream().limit(KnownStale.MAX_LISTED - stale.size()).forEach(stale::add);
    for (StaleEntry entry : entries) {
      if (wereRepaired) {
        known.forget(entry.id());
      } else {
        known.found(entry);
      }
    }
  }

  /** Without a reason the check is done. Only the first end counts. */
  synchronized void end(String reasonForFailure) {
    if (isRunning()) {
      state = reasonForFailure == null ? "done" : "failed";
      error = reasonForFailure;
      if (reasonForFailure == null) {
        known.endCheck(total == population);
      }
      endedAtNanos = System.nanoTime();
      notifyAll();
    }
  }

  /** Waits until {@link System#nanoTime} has this value, and returns whether to go on. */
  synchronized boolean isRunningAt(long nanoTime) throws InterruptedException {
    while (isRunning() && nanoTime - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, nanoTime - System.nanoTime());
    }
    return isRunning();
  }

  /** An unchanging copy, so that the cells of a row are consistent. */
  synchronized CheckProgress counts() {
    var copy = new CheckProgress(entity, operationId, blindSpots, known);
    copy.state = state;
    copy.error = error;
    copy.endedAtNanos = endedAtNanos;
    copy.population = population;
    copy.total = total;
    copy.checked = checked;
    copy.staleTotal = staleTotal;
    copy.repaired = repaired;
    return copy;
  }

  synchronized JsonObject toJson() {
    return new JsonObject()
        .put("state", state)
        .put("error", error)
        .put("population", population)
        .put("total", total)
        .put("checked", checked)
        .put("staleTotal", staleTotal)
        .put("repaired", repaired)
        .put("stale", stale.stream().map(StaleEntry::toJson).toList())
        .put("remaining", known.entries().stream().map(StaleEntry::toJson).toList())
        .put("blindSpots", blindSpots);
  }

  private Long ageMs() {
    return isRunning() ? null : TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - endedAtNanos);
  }
}
