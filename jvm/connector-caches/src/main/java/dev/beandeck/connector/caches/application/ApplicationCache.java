package dev.beandeck.connector.caches.application;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.caches.store.Store;
import dev.beandeck.connector.entries.EntryPage;
import dev.beandeck.connector.sizing.EntrySizeEstimate;
import dev.beandeck.connector.sizing.MissTimer;
import dev.beandeck.connector.unit.AbstractCacheBean;
import dev.beandeck.connector.unit.CacheCapability;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheType;
import dev.beandeck.connector.unit.Inspection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The protocol's view of a cache that the application fills itself, as with {@code @Cacheable}. */
public final class ApplicationCache extends AbstractCacheBean implements AutoCloseable {

  /** What an integration knows of one cache. The API is the one that the application uses it by. */
  public record Parts(
      String name, String api, Store store, Eviction eviction, LookupSource lookups) {}

  private static final String NO_KEYS =
      "Its lookups are counted by the cache library, which does not tell their keys. Use it through Spring's cache abstraction to get a curve.";

  private final String epoch = Snapshot.newEpoch();
  private final Parts parts;
  private final Store store;
  private final Optional<LookupRecorder> recorder;
  private final EntrySizeEstimate entrySize;

  ApplicationCache(Parts parts, OperationLog operations) {
    super(operations);
    this.parts = parts;
    store = parts.store();
    recorder =
        parts.lookups() instanceof LookupRecorder keys ? Optional.of(keys) : Optional.empty();
    entrySize = new EntrySizeEstimate(this::heldObjects, ApplicationCache::isInfrastructure);
  }

  @Override
  public String getEntity() {
    return parts.name();
  }

  @Override
  public String getKind() {
    return "application";
  }

  @Override
  public String getClassName() {
    return parts.name();
  }

  @Override
  public String getType() {
    return store.type().map(CacheType::name).orElse(null);
  }

  @Override
  public int getSize() {
    return store.size();
  }

  @Override
  public Long getExpiryMs() {
    return store.expiry().liveMs().orElse(null);
  }

  @Override
  public Long getIdleMs() {
    return store.expiry().idleMs().orElse(null);
  }

  @Override
  public List<String> getUnknown() {
    return store.unknown(store.isCountable());
  }

  @Override
  public int getEntries() {
    return store.count();
  }

  @Override
  public long getHits() {
    return parts.lookups().hits();
  }

  @Override
  public long getMisses() {
    return parts.lookups().misses();
  }

  @Override
  public void close() {
    parts.lookups().close();
    store.stopWatching();
  }

  @Override
  protected Optional<String> whyNot(CacheCapability capability) {
    return switch (capability) {
      case COUNTS -> parts.lookups().whyUncounted();
      case SIZING ->
          recorder.isPresent()
              ? Optional.empty()
              : parts.lookups().whyUncounted().or(() -> Optional.of(NO_KEYS));
      case EVICT -> parts.eviction().whyNotEvict();
      case CLEAR -> parts.eviction().whyNotClear();
      case REFRESH, VERIFY -> Optional.of(NO_ROWS);
      default -> store.whyNot(capability);
    };
  }

  @Override
  protected JsonObject details() {
    return store
        .details()
        .put("kind", getKind())
        .put("api", parts.api())
        .put("listable", store.isListable());
  }

  @Override
  protected Outcome change(CacheChange change) {
    store.configure(change);
    return Outcome.applied(0);
  }

  @Override
  protected Inspection inspectEntry(String id) {
    require(CacheCapability.LIST);
    return find(id)
        .map(key -> new Inspection(null, true, true, null, store.ageMs(key).orElse(null)))
        .orElse(Inspection.NOT_CACHED);
  }

  @Override
  protected Outcome evict(List<String> ids) {
    require(CacheCapability.EVICT);
    List<Object> keys = keysOf(ids);
    Optional<Long> evicted = parts.eviction().evict(keys);
    recorder.ifPresent(lookups -> keys.forEach(lookups::removed));
    if (evicted.isEmpty()) {
      return Outcome.applied(0, store.name() + " does not tell whether it was cached.");
    }
    return evicted.get() == 0
        ? Outcome.applied(0, "There was nothing to evict.")
        : Outcome.applied(evicted.get());
  }

  @Override
  protected Outcome clear() {
    require(CacheCapability.CLEAR);
    Optional<Long> before = store.isLocal() ? Optional.of((long) store.count()) : Optional.empty();
    Optional<Long> cleared = parts.eviction().clear().or(() -> before);
    recorder.ifPresent(LookupRecorder::cleared);
    return cleared.map(Outcome::applied).orElse(Outcome.applied(0, Store.UNKNOWN_COUNT));
  }

  @Override
  protected JsonObject entryPage(String options) {
    require(CacheCapability.LIST);
    var page = new EntryPage<Object>(options);
    store.keys().forEach(key -> offer(page, key, Keys.idOf(key)));
    return page.toJson(
        key ->
            new JsonObject()
                .put("id", Keys.idOf(key))
                .put("entity", getEntity())
                .put("version", null)
                .put("ageMs", store.ageMs(key).orElse(null))
                .put("valid", !store.isLocal() || store.peek(key) != null));
  }

  @Override
  protected JsonObject entryValues(String id) {
    require(CacheCapability.VALUES);
    return find(id)
        .map(store::peek)
        .map(ValueFields::of)
        .orElseThrow(() -> new Refusal("That key is not cached."));
  }

  @Override
  protected JsonObject sizingReport() {
    require(CacheCapability.SIZING);
    int entries = store.count();
    return recorder
        .orElseThrow()
        .sampler()
        .toJson()
        .put("root", getEntity())
        .put("members", List.of(getEntity()))
        .put("entries", entries)
        .put("entryBytes", entrySize.bytes(entries).orElse(null))
        .put("beatsLru", store.beatsLru());
  }

  /** Its row in the snapshot of its manager. */
  JsonObject toJson() {
    boolean counted = parts.lookups().whyUncounted().isEmpty();
    Optional<MissTimer> timer = recorder.map(lookups -> lookups.sampler().missTimer());
    return new JsonObject()
        .put("name", getEntity())
        .put("epoch", epoch)
        .put("store", store.name())
        .put("shared", store.isShared())
        .put("capabilities", getCapabilities())
        .put("type", getType())
        .put("size", getSize())
        .put("expiryMs", getExpiryMs())
        .put("idleMs", getIdleMs())
        .put("unknown", getUnknown())
        .put("entries", getEntries())
        .put("hits", counted ? getHits() : null)
        .put("misses", counted ? getMisses() : null)
        .put("missMs", timer.map(MissTimer::recentMs).orElse(null))
        .put("keyWithoutEquals", keyWithoutEquals().orElse(null));
  }

  int storeId() {
    return store.id();
  }

  /** A remote store compares its keys as bytes. */
  private Optional<String> keyWithoutEquals() {
    return store.isLocal() ? sampleKey().flatMap(Keys::classWithoutEquals) : Optional.empty();
  }

  private Optional<Object> sampleKey() {
    return recorder.map(LookupRecorder::sampleKey);
  }

  /** Keys of different types, or without {@code equals}, may have the same text. */
  private List<Object> keysOf(List<String> ids) {
    if (store.isListable()) {
      Set<String> wanted = Set.copyOf(ids);
      return store.keys().filter(key -> wanted.contains(Keys.idOf(key))).toList();
    }
    return parts.eviction().takesText()
        ? List.copyOf(ids)
        : ids.stream().flatMap(id -> Keys.parse(id, sampleKey().orElse(null)).stream()).toList();
  }

  private Optional<Object> find(String id) {
    return store
        .keys()
        .filter(key -> Keys.idOf(key).equals(id) && (!store.isLocal() || store.peek(key) != null))
        .findFirst();
  }

  /** Polls ask for these, so there are none where reading them would count as a use. */
  private Stream<List<Object>> heldObjects() {
    return store.isLocal()
        ? store
            .keys()
            .flatMap(key -> Stream.ofNullable(store.peek(key)).map(held -> List.of(key, held)))
        : Stream.empty();
  }

  private static void offer(EntryPage<Object> page, Object key, String id) {
    page.offer(key, List.of(id), () -> id);
  }

  /** A cached entity may still point at its session, which the entry is not to be charged for. */
  private static boolean isInfrastructure(Object object) {
    return Stream.of("org.hibernate.internal.", "org.eclipse.persistence.internal.sessions.")
        .anyMatch(object.getClass().getName()::startsWith);
  }
}
