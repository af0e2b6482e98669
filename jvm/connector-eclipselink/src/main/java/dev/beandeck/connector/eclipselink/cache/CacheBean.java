package dev.beandeck.connector.eclipselink.cache;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.checks.CheckedCache;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.eclipselink.staleness.CheckedEntity;
import dev.beandeck.connector.eclipselink.staleness.StalenessCheck;
import dev.beandeck.connector.eclipselink.statistics.LockFailures;
import dev.beandeck.connector.eclipselink.statistics.LookupCounter;
import dev.beandeck.connector.unit.CacheCapability;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheType;
import dev.beandeck.connector.unit.EntityCacheBean;
import dev.beandeck.connector.unit.Inspection;
import dev.beandeck.connector.unit.Verification;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;

/** The protocol's view of one entity's cache. */
public final class CacheBean extends EntityCacheBean {

  /** What the caches of one unit have in common. */
  public record Shared(
      Entities entities,
      LookupCounter lookups,
      CacheTuner tuner,
      StalenessCheck staleness,
      LockFailures lockFailures,
      CheckQueue checks,
      OperationLog operations) {}

  private static final DateTimeFormatter TIME_OF_DAY = DateTimeFormatter.ofPattern("HH:mm:ss");

  private final CachedEntity entity;
  private final CacheSettings settings;
  private final Reloads reloads;
  private final List<String> referrers;
  private final Shared unit;
  private volatile int deadKeys;

  public CacheBean(CachedEntity entity, Shared unit) {
    super(unit.operations(), unit.checks());
    this.entity = entity;
    this.settings = new CacheSettings(entity);
    this.reloads = new Reloads(entity, unit.staleness());
    this.referrers = unit.entities().referrersOf(entity);
    this.unit = unit;
  }

  @Override
  public String getEntity() {
    return entity.name();
  }

  @Override
  public String getClassName() {
    return entity.javaClass().getName();
  }

  @Override
  public String getType() {
    return settings.type().map(CacheType::name).orElse(null);
  }

  @Override
  public int getSize() {
    return settings.size();
  }

  @Override
  public Long getExpiryMs() {
    return settings.expiryMs().orElse(null);
  }

  @Override
  public String getExpiresAt() {
    return settings.expiresAt().map(TIME_OF_DAY::format).orElse(null);
  }

  @Override
  public int getEntries() {
    int entries = entity.count();
    deadKeys = DeadKeys.count(entity, entries);
    return entries;
  }

  @Override
  protected long deadKeys() {
    return deadKeys;
  }

  @Override
  protected long removeDeadKeys() {
    int removed = DeadKeys.remove(entity);
    deadKeys = 0;
    return removed;
  }

  @Override
  protected boolean iteratesToCount() {
    return entity.iteratesToCount();
  }

  @Override
  protected boolean changeOfTypeEmptiesUnit() {
    return true;
  }

  @Override
  public long getHits() {
    return unit.lookups().hitsOf(entity);
  }

  @Override
  public long getMisses() {
    return unit.lookups().missesOf(entity);
  }

  @Override
  public long getLockFailures() {
    return unit.lockFailures().of(entity);
  }

  @Override
  public boolean isVersioned() {
    return entity.descriptor().usesOptimisticLocking();
  }

  @Override
  public List<String> getFlags() {
    return settings.flags();
  }

  @Override
  public List<String> getReferrers() {
    return referrers;
  }

  @Override
  public List<String> getCapabilities() {
    // The usual answer is the shortest, as a unit may have thousands of entities.
    return entity.isShared() ? null : super.getCapabilities();
  }

  @Override
  protected Optional<String> whyNot(CacheCapability capability) {
    return capability == CacheCapability.SIZING ? Optional.empty() : entity.whyNotShared();
  }

  @Override
  protected long uncachedLookups() {
    return unit.lookups().keys().uncachedLookups(entity);
  }

  @Override
  protected JsonObject details() {
    return CacheDetails.of(entity, unit.entities());
  }

  @Override
  protected Outcome change(CacheChange change) {
    return unit.tuner().configure(entity, change);
  }

  @Override
  protected Inspection inspectEntry(String id) {
    return entity.inspect(entity.keyOf(id));
  }

  @Override
  protected Outcome reload(String id) {
    return reloads.refresh(id);
  }

  @Override
  protected Outcome discard(String id) {
    return reloads.invalidate(id);
  }

  @Override
  protected Outcome discardAll() {
    return reloads.invalidateAll();
  }

  @Override
  protected Verification compareAll(boolean repair) {
    return unit.staleness().verify(entity, repair);
  }

  @Override
  protected CheckedCache forCheck() {
    entity.requireShared();
    return new CheckedEntity(entity, unit.entities(), unit.staleness());
  }

  @Override
  protected JsonObject entryPage(String options) {
    return new EntryReader(entity).entries(options);
  }

  @Override
  protected JsonObject entryValues(String id) {
    return new EntryReader(entity).values(id);
  }

  @Override
  protected JsonObject sizingReport() {
    return unit.lookups().keys().report(entity);
  }
}
