package dev.beandeck.connector.unit;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The part of an MBean that every kind of cache shares: options, operation ids and refusals. A
 * subclass supplies the operations themselves, and may throw a refusal from any of them. What only
 * the cache of an entity can do is in {@link EntityCacheBean}.
 */
public abstract class AbstractCacheBean implements CacheMXBean {

  protected static final String NO_ROWS = "Its entries do not stand for rows of a table.";

  private final OperationLog operations;

  protected AbstractCacheBean(OperationLog operations) {
    this.operations = operations;
  }

  /**
   * Whether {@link #getEntries} has to iterate over the entries, so that not every poll should call
   * it.
   */
  protected boolean iteratesToCount() {
    return false;
  }

  /** A sentence for the admin, or nothing if the cache has the capability. */
  protected abstract Optional<String> whyNot(CacheCapability capability);

  protected abstract JsonObject details();

  protected abstract Outcome change(CacheChange change);

  protected abstract Inspection inspectEntry(String id);

  /** If one id is refused, no entry must have been removed. */
  protected abstract Outcome evict(List<String> ids);

  protected abstract Outcome clear();

  protected abstract JsonObject entryPage(String options);

  protected abstract JsonObject entryValues(String id);

  protected abstract JsonObject sizingReport();

  @Override
  public List<String> getCapabilities() {
    return Arrays.stream(CacheCapability.values())
        .filter(capability -> whyNot(capability).isEmpty())
        .map(CacheCapability::id)
        .toList();
  }

  @Override
  public final String getDetails() {
    return JsonObject.answer(() -> details().put("unavailable", unavailable()));
  }

  @Override
  public Outcome configure(String options, String operationId) {
    return run(operationId, () -> change(CacheChange.parse(options)));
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
  public final Outcome invalidate(String id, String operationId) {
    return run(operationId, () -> evict(Arrays.asList(id)));
  }

  @Override
  public final Outcome invalidateEach(String ids, String operationId) {
    return run(operationId, () -> evict(Options.parseList(ids)));
  }

  @Override
  public final Outcome invalidateAll(String operationId) {
    return run(operationId, this::clear);
  }

  @Override
  public Outcome refresh(String id, String operationId) {
    return Outcome.refused(NO_ROWS);
  }

  @Override
  public Verification verify(String options) {
    return Verification.refused(NO_ROWS);
  }

  @Override
  public Outcome startCheck(String options, String operationId) {
    return Outcome.refused(NO_ROWS);
  }

  @Override
  public final String entries(String options) {
    return JsonObject.answer(() -> entryPage(options));
  }

  @Override
  public final String values(String id) {
    return JsonObject.answer(() -> entryValues(id));
  }

  @Override
  public final String sizing() {
    return JsonObject.answer(
        () -> sizingReport().put("heapBytes", Runtime.getRuntime().maxMemory()));
  }

  protected final Outcome run(String operationId, Supplier<Outcome> operation) {
    return operations.run(operationId, operation);
  }

  protected final void require(CacheCapability capability) {
    Optional<String> reason = whyNot(capability);
    if (reason.isPresent()) {
      throw new Refusal(reason.get());
    }
  }

  private Map<String, String> unavailable() {
    Map<String, String> reasons = new LinkedHashMap<>();
    for (CacheCapability capability : CacheCapability.values()) {
      whyNot(capability).ifPresent(reason -> reasons.put(capability.id(), reason));
    }
    return reasons;
  }
}
