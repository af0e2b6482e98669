package dev.beandeck.connector.unit;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.JsonCompression;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Registrations;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.checks.CheckedCache;
import dev.beandeck.connector.checks.FreshnessSampler;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.NotificationsBean;
import dev.beandeck.connector.queries.QueryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Publishes what a provider knows of one unit: a bean for each part, and a snapshot of them all.
 */
public final class UnitBean implements UnitMXBean, AutoCloseable {

  /** What a provider contributes. Its caches and pools run their operations through this log. */
  public record Parts(
      String provider,
      List<String> capabilities,
      ProviderUnit unit,
      List<EntityCacheBean> caches,
      List<PoolMXBean> pools,
      Optional<? extends ChangeSource> changes,
      CheckQueue checks,
      QueryStatistics queries,
      OperationLog operations) {}

  private static final int MAX_LOCKS = 200;

  /**
   * The counters are sent at every poll, and nobody reads them by eye, so they are compressed
   * sooner.
   */
  private static final int MAX_UNCOMPRESSED_COUNTERS = 2_048;

  private final String epoch = Snapshot.newEpoch();
  private final Registrations registrations = new Registrations();
  private final Parts parts;
  private final CacheReport cacheReport;
  private final Optional<FreshnessSampler> sampler;
  private volatile String name;

  public UnitBean(Parts parts) {
    this.parts = parts;
    this.cacheReport = new CacheReport(parts.caches());
    Map<String, Supplier<CheckedCache>> sampled = new HashMap<>();
    parts.caches().forEach(cache -> sampled.put(cache.getEntity(), cache::forSampling));
    ClassLoader loader = parts.checks().applicationLoader();
    this.sampler = parts.changes().map(source -> new FreshnessSampler(source, sampled, loader));
  }

  /** Registers the beans under this unit name, and no longer under an earlier one. */
  public void publishAs(String unitName) {
    registrations.close();
    name = unitName;
    // Under a name that is taken, the parts would mingle with those of the other unit.
    if (registrations.register(beanName("Unit"), this)) {
      registerParts();
      sampler.ifPresent(FreshnessSampler::ensureRunning);
    }
  }

  @Override
  public String getSnapshot() {
    return JsonCompression.deflateIfLong(
        cacheReport.addTable(UnitSnapshot.of(name, epoch, parts)).toJson());
  }

  @Override
  public String getBrief() {
    JsonObject counters = cacheReport.addCounts(UnitSnapshot.of(name, epoch, parts));
    return JsonCompression.deflateIfOver(MAX_UNCOMPRESSED_COUNTERS, counters.toJson());
  }

  @Override
  public List<Integer> getStoreIds() {
    return parts.unit().storeIds();
  }

  @Override
  public Settlement settle(String operationId) {
    return parts.operations().settle(operationId);
  }

  @Override
  public String getDetails() {
    return JsonObject.answer(() -> parts.unit().details().put("provider", parts.provider()));
  }

  @Override
  public Outcome configure(String options, String operationId) {
    return parts
        .operations()
        .run(operationId, () -> parts.unit().configure(UnitChange.parse(options)));
  }

  @Override
  public Outcome clearStatementCache(String operationId) {
    return parts.operations().run(operationId, parts.unit()::clearStatementCache);
  }

  @Override
  public Outcome clearQueryCache(String query, String operationId) {
    return parts
        .operations()
        .run(operationId, () -> parts.unit().clearQueryCache(query == null ? "" : query));
  }

  @Override
  public String checkResult(String operationId) {
    return JsonObject.answer(() -> parts.checks().result(operationId, settle(operationId)));
  }

  @Override
  public Outcome cancelCheck(String checkId, String operationId) {
    return parts.operations().run(operationId, () -> parts.checks().cancel(checkId));
  }

  @Override
  public String queries() {
    return JsonCompression.deflateIfLong(JsonObject.answer(parts.queries()::toJson));
  }

  @Override
  public String relations() {
    return JsonCompression.deflateIfLong(
        JsonObject.answer(() -> new JsonObject().put("relations", parts.unit().relations())));
  }

  @Override
  public Outcome resetQueries(String operationId) {
    return parts.operations().run(operationId, () -> Outcome.applied(parts.queries().reset()));
  }

  @Override
  public String locks() {
    return JsonObject.answer(
        () ->
            new JsonObject()
                .put(
                    "locks",
                    parts.unit().locks(MAX_LOCKS).stream().map(UnitBean::toJson).toList()));
  }

  @Override
  public void close() {
    registrations.close();
    parts.checks().close();
    sampler.ifPresent(FreshnessSampler::close);
  }

  private static JsonObject toJson(ProviderUnit.EntryLock lock) {
    return new JsonObject()
        .put("entity", lock.entity())
        .put("id", lock.id())
        .put("holder", lock.holder())
        .put("waiters", lock.waiters());
  }

  private void registerParts() {
    for (CacheMXBean cache : parts.caches()) {
      registrations.register(beanName("Cache").with("entity", cache.getEntity()), cache);
    }
    for (PoolMXBean pool : parts.pools()) {
      registrations.register(beanName("Pool").with("name", pool.getName()), pool);
    }
    parts
        .changes()
        .map(
            source ->
                new NotificationsBean(source, sampler.orElseThrow(), epoch, parts.operations()))
        .ifPresent(bean -> registrations.register(beanName("Notifications"), bean));
  }

  private BeanName beanName(String type) {
    return BeanName.ofType(type).with("unit", name);
  }
}
