package dev.beandeck.connector.checks;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import dev.beandeck.connector.unit.StaleEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** How far one check has got. The worker writes it while polls read it. */
final class CheckProgress {

  private static final int MAX_LISTED = 1_000;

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
          .column("error", check -> check.error);

  private final String entity;
  private final String operationId;
  private final List<String> blindSpots;
  private final List<StaleEntry> stale = new ArrayList<>();
  private String state = "running";
  private String error;
  private long endedAtNanos;
  private int population;
  private int total;
  private int checked;
  private int staleTotal;
  private int repaired;

  CheckProgress(String entity, String operationId, List<String> blindSpots) {
    this.entity = entity;
    this.operationId = operationId;
    this.blindSpots = blindSpots;
  }

  /** The answer for an operation id that has no check. */
  static JsonObject absent(String state, String error) {
    return new CheckProgress("", "", List.of()).toJson().put("state", state).put("error", error);
  }

  String entity() {
    return entity;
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
    entries.stream().limit(MAX_LISTED - stale.size()).forEach(stale::add);
  }

  /** Without a reason the check is done. Only the first end counts. */
  synchronized void end(String reasonForFailure) {
    if (isRunning()) {
      state = reasonForFailure == null ? "done" : "failed";
      error = reasonForFailure;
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
    var copy = new CheckProgress(entity, operationId, blindSpots);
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
        .put("stale", stale.stream().map(CheckProgress::toJson).toList())
        .put("blindSpots", blindSpots);
  }

  private static JsonObject toJson(StaleEntry entry) {
    return new JsonObject()
        .put("id", entry.id())
        .put("deleted", entry.deleted())
        .put("columns", entry.columns());
  }

  private Long ageMs() {
    return isRunning() ? null : TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - endedAtNanos);
  }
}
