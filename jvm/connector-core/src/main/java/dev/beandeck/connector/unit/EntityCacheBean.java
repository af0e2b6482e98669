package dev.beandeck.connector.unit;

import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.checks.CheckOptions;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.checks.CheckedCache;
import java.util.List;
import java.util.Objects;

/** A cache whose entries stand for rows, and so can be reloaded and compared with them. */
public abstract class EntityCacheBean extends AbstractCacheBean {

  private final CheckQueue checks;

  protected EntityCacheBean(OperationLog operations, CheckQueue checks) {
    super(operations);
    this.checks = checks;
  }

  protected boolean changeOfTypeEmptiesUnit() {
    return false;
  }

  /** The lookups by id that went to the database because the entity has no cache. */
  protected abstract long uncachedLookups();

  protected abstract Outcome reload(String id);

  protected abstract Outcome discard(String id);

  protected abstract Outcome discardAll();

  protected abstract Verification compareAll(boolean repair);

  protected abstract CheckedCache forCheck();

  /** For the continuous comparison, which needs no ids from an admin and must disturb nothing. */
  protected CheckedCache forSampling() {
    return forCheck();
  }

  /** The keys whose objects have been garbage collected, as of the last count of the entries. */
  protected long deadKeys() {
    return 0;
  }

  /** Returns how many it dropped. */
  protected long removeDeadKeys() {
    return 0;
  }

  @Override
  public final Outcome dropDeadKeys(String operationId) {
    return run(operationId, () -> Outcome.applied(removeDeadKeys()));
  }

  @Override
  public final Outcome configure(String options, String operationId) {
    return run(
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
  public final Outcome refresh(String id, String operationId) {
    return run(operationId, () -> afterFixing(id, reload(id)));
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
    return run(
        operationId, () -> checks.start(forCheck(), CheckOptions.parse(options), operationId));
  }

  @Override
  protected final Outcome evict(List<String> ids) {
    if (ids.size() == 1) {
      return afterFixing(ids.get(0), discard(ids.get(0)));
    }
    // An id that does not parse is refused here, before anything has changed.
    ids.forEach(this::inspectEntry);
    return Outcome.applied(
        ids.stream().mapToLong(id -> afterFixing(id, discard(id)).affected()).sum());
  }

  @Override
  protected final Outcome clear() {
    Outcome outcome = discardAll();
    // Under that flag, the reload that follows may keep the old values.
    if (outcome.applied() && !getFlags().contains("refreshOnlyIfNewer")) {
      checks.forgetStaleEntries(getEntity());
    }
    return outcome;
  }

  private Outcome afterFixing(String id, Outcome outcome) {
    // Not every cache can be checked, but one with known stale entries has been.
    if (outcome.applied() && checks.knowsStaleEntries(getEntity())) {
      checks.forgetStaleEntry(forCheck(), id);
    }
    return outcome;
  }
}
