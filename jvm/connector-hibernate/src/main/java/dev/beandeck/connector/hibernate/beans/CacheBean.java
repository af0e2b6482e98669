package dev.beandeck.connector.hibernate.beans;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.caches.store.Store;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.checks.CheckedCache;
import dev.beandeck.connector.entries.EntryPage;
import dev.beandeck.connector.hibernate.cache.RoleCache;
import dev.beandeck.connector.hibernate.cache.StalenessCheck;
import dev.beandeck.connector.hibernate.model.EntityRole;
import dev.beandeck.connector.hibernate.model.Role;
import dev.beandeck.connector.hibernate.model.RoleIds;
import dev.beandeck.connector.sizing.CacheCandidate;
import dev.beandeck.connector.unit.CacheCapability;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheType;
import dev.beandeck.connector.unit.EntityCacheBean;
import dev.beandeck.connector.unit.Inspection;
import dev.beandeck.connector.unit.Verification;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** The protocol's view of one entity's or collection's cache. */
public final class CacheBean extends EntityCacheBean {
  private final Role role;
  private final Optional<RoleCache> cached;
  private final Optional<CacheCandidate> candidate;
  private final BooleanSupplier listening;

  public CacheBean(
      Role role,
      Optional<RoleCache> cached,
      Optional<CacheCandidate> candidate,
      BooleanSupplier listening,
      OperationLog operations,
      CheckQueue checks) {
    super(operations, checks);
    this.role = role;
    this.cached = cached;
    this.candidate = candidate;
    this.listening = listening;
  }

  @Override
  public String getEntity() {
    return role.name();
  }

  @Override
  public String getClassName() {
    return role.fullName();
  }

  @Override
  public String getType() {
    return cached.isEmpty()
        ? CacheType.NONE.name()
        : cache().store().type().map(CacheType::name).orElse(null);
  }

  @Override
  public int getSize() {
    return cached.map(cache -> cache.store().size()).orElse(0);
  }

  @Override
  public Long getExpiryMs() {
    return cached.flatMap(cache -> cache.store().expiry().liveMs()).orElse(null);
  }

  @Override
  public Long getIdleMs() {
    return cached.flatMap(cache -> cache.store().expiry().idleMs()).orElse(null);
  }

  @Override
  public List<String> getUnknown() {
    return cached.map(cache -> cache.store().unknown(cache.isCountable())).orElse(List.of());
  }

  @Override
  public int getEntries() {
    return cached.map(RoleCache::count).orElse(0);
  }

  @Override
  protected boolean iteratesToCount() {
    return cached.filter(RoleCache::iteratesToCount).isPresent();
  }

  @Override
  public long getHits() {
    return cached.isEmpty() ? 0 : role.statistics().getCacheHitCount();
  }

  @Override
  public long getMisses() {
    return cached.isEmpty() ? 0 : role.statistics().getCacheMissCount();
  }

  @Override
  public long getLockFailures() {
    var statistics = role.factory().getStatistics();
    return role instanceof EntityRole entity
        ? entity.hierarchy().stream()
            .map(member -> statistics.getEntityStatistics(member.getEntityName()))
            .mapToLong(member -> member.getOptimisticFailureCount())
            .sum()
        : 0;
  }

  @Override
  public boolean isVersioned() {
    return role.owner().isVersioned();
  }

  @Override
  public String getKind() {
    return role.kind();
  }

  @Override
  protected Optional<String> whyNot(CacheCapability capability) {
    if (cached.isEmpty()) {
      return capability == CacheCapability.SIZING ? Optional.empty() : Optional.of(notCached());
    }
    boolean needsIds =
        switch (capability) {
          case LIST, VALUES, VERIFY, EVICT, REFRESH -> true;
          default -> false;
        };
    return needsIds && !cache().isKeyedById()
        ? Optional.of(
            "The keys of %s hold a tenant or another column than the id, so an id names no entry."
                .formatted(role.name()))
        : cache().store().whyNot(capability);
  }

  @Override
  protected long uncachedLookups() {
    return candidate.map(CacheCandidate::lookups).orElse(0L);
  }

  @Override
  protected JsonObject details() {
    return CacheDetails.of(role, cached, listening.getAsBoolean());
  }

  @Override
  protected Outcome change(CacheChange change) {
    cache().store().configure(change);
    List<String> others = cache().sharedWith();
    return others.isEmpty()
        ? Outcome.applied(0)
        : Outcome.applied(0, "Its region is also that of " + String.join(", ", others) + ".");
  }

  @Override
  protected Inspection inspectEntry(String id) {
    return cached.isEmpty() ? Inspection.NOT_CACHED : describe(cache().keyOf(id));
  }

  @Override
  protected Outcome reload(String id) {
    Object key = cache().keyOf(id);
    boolean wasCached = cache().contains(key);
    cache().invalidate(key);
    if (cache().read(List.of(cache().ids().format().parse(id))).get(0) != null) {
      return Outcome.applied(1);
    }
    if (!wasCached) {
      throw new Refusal("There is no %s with the id %s.".formatted(role.name(), id));
    }
    return Outcome.applied(1, "The row is gone, so its entry was invalidated.");
  }

  @Override
  protected Outcome discard(String id) {
    Object key = cache().keyOf(id);
    boolean wasCached = cache().contains(key);
    cache().invalidate(key);
    return wasCached ? Outcome.applied(1) : Outcome.applied(0, "It was not cached.");
  }

  @Override
  protected Outcome discardAll() {
    int entries = cache().count();
    cache().invalidateAll();
    return cache().isCountable()
        ? Outcome.applied(entries)
        : Outcome.applied(0, Store.UNKNOWN_COUNT);
  }

  @Override
  protected Verification compareAll(boolean repair) {
    return forCheck().verify(repair);
  }

  @Override
  protected StalenessCheck forCheck() {
    return new StalenessCheck(listable());
  }

  /** The sampler takes its keys from the store, so it can also compare those that hold a tenant. */
  @Override
  protected CheckedCache forSampling() {
    if (!cache().store().isLocal()) {
      throw new Refusal("Reading an entry of this store would count as a use of it.");
    }
    if (!role.isKeyedById()) {
      throw new Refusal("The keys of %s hold another column than the id.".formatted(role.name()));
    }
    return new StalenessCheck(cache());
  }

  @Override
  protected JsonObject entryPage(String options) {
    var page = new EntryPage<Object>(options);
    if (cached.isPresent()) {
      RoleIds ids = cache().ids();
      listable().keys().forEach(key -> page.offer(key, ids.valuesOf(key), () -> ids.toText(key)));
    }
    return page.toJson(
        key -> {
          Inspection entry = describe(key);
          return new JsonObject()
              .put("id", cache().ids().toText(key))
              .put("entity", cache().value(key).map(role::entityOf).orElse(role.name()))
              .put("version", entry.version())
              .put("ageMs", entry.ageMs())
              .put("valid", entry.valid());
        });
  }

  @Override
  protected JsonObject entryValues(String id) {
    return forCheck().values(id);
  }

  @Override
  protected JsonObject sizingReport() {
    return candidate
        .map(CacheCandidate::toJson)
        .orElseGet(this::reportOnCache)
        .put("root", role.name())
        .put("members", List.of(role.name()));
  }

  private JsonObject reportOnCache() {
    int entries = cache().count();
    return cache()
        .interceptor()
        .sampler()
        .toJson()
        .put("entries", entries)
        .put("entryBytes", cache().entrySize().bytes(entries).orElse(null))
        .put("beatsLru", cache().store().beatsLru());
  }

  private Inspection describe(Object key) {
    return cache().contains(key)
        ? new Inspection(
            null,
            true,
            true,
            cache().value(key).map(role::versionOf).orElse(null),
            cache().store().ageMs(key).orElse(null))
        : Inspection.NOT_CACHED;
  }

  private RoleCache cache() {
    return cached.orElseThrow(() -> new Refusal(notCached()));
  }

  private String notCached() {
    return role.name() + " is kept out of the second-level cache by its mapping.";
  }

  private RoleCache listable() {
    require(CacheCapability.LIST);
    return cache();
  }
}
