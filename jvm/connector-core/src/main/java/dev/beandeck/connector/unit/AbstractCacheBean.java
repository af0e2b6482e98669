package dev.beandeck.connector.unit;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.checks.CheckOptions;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.checks.CheckedCache;
import java.util.Objects;

/**
 * The part of a cache's MBean that all providers share: options, operation ids and refusals. A
 * provider supplies the operations themselves, and may throw a refusal from any of them.
 */
public abstract class AbstractCacheBean implements CacheMXBean {
  private final OperationLog operations;
  private final CheckQueue checks;

  protected AbstractCacheBean(OperationLog operations, CheckQueue checks) {
    this.operations = operations;
    this.checks = checks;
  }

  /**
   * Whether {@link #getEntries} has to iterate over the entries, so that not every poll should call
   * it.
   */
  protected boolean iteratesToCount() {
    return false;
  }

  protected boolean changeOfTypeEmptiesUnit() {
    return false;
  }

  protected abstract JsonObject details();

  protected abstract Outcome change(CacheChange change);

  protected abstract Inspection inspectEntry(String id);

  protected abstract Outcome reload(String id);

  protected abstract Outcome discard(String id);

  protected abstract Outcome discardAll();

  protected abstract Verification compareAll(boolean repair);

  protected abstract CheckedCache forCheck();

  protected abstract JsonObject entryPage(String options);

  protected abstract JsonObject compareWithRow(String id);

  protected abstract JsonObject sizingReport();

  @Override
  public final String getDetails() {
    return JsonObject.answer(this::details);
  }

  @Override
  public final Outcome configure(String options, String operationId) {
    return operations.run(
        operationId,
        () -> {
          String typeBefore = getType();
          Outcome outcome = change(CacheChange.parse(options));
          if (changeOfTypeEmptiesUnit() && !Objects.equals(typeBefore, getType())) {
            checks.forgetAllStaleEntries();
          }
          return outcome;
        });
  }

  @Override
  public final Inspection inspect(String id) {
    try {
      return inspectEntry(id);
    } catch (RuntimeException failure) {
      return Inspection.refused(Refusal.reasonFor(failure));
    }
  }

  @Override
  public final Outcome refresh(String id, String operationId) {
    return operations.run(operationId, () -> afterFixing(id, reload(id)));
  }

  @Override
  public final Outcome invalidate(String id, String operationId) {
    return operations.run(operationId, () -> afterFixing(id, discard(id)));
  }

  @Override
  public final Outcome invalidateAll(String operationId) {
    return operations.run(
        operationId,
        () -> {
          Outcome outcome = discardAll();
          // Under that flag, the reload that follows may keep the old values.
          if (outcome.applied() && !getFlags().contains("refreshOnlyIfNewer")) {
            checks.forgetStaleEntries(getEntity());
          }
          return outcome;
        });
  }

  @Override
  public final Verification verify(String options) {
    try {
      boolean repair = Options.parse(options, "repair").flag("repair");
      Verification verification = compareAll(repair);
      if (repair) {
        checks.forgetStaleEntries(getEntity());
      }
      return verification;
    } catch (RuntimeException failure) {
      return Verification.refused(Refusal.reasonFor(failure));
    }
  }

  @Override
  public final Outcome startCheck(String options, String operationId) {
    return operations.run(
        operationId, () -> checks.start(forCheck(), CheckOptions.parse(options), operationId));
  }

  @Override
  public final String entries(String options) {
    return JsonObject.answer(() -> entryPage(options));
  }

  @Override
  public final String values(String id) {
    return JsonObject.answer(() -> compareWithRow(id));
  }

  @Override
  public final String sizing() {
    return JsonObject.answer(this::sizingReport);
  }

  private Outcome afterFixing(String id, Outcome outcome) {
    // Not every cache can be checked, but one with known stale entries has been.
    if (outcome.applied() && checks.knowsStaleEntries(getEntity())) {
      checks.forgetStaleEntry(forCheck(), id);
    }
    return outcome;
  }
}
