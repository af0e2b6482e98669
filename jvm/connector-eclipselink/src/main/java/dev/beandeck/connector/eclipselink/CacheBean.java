package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.TicketBook;
import dev.beandeck.connector.checks.CheckOptions;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.CacheType;
import dev.beandeck.connector.unit.Inspection;
import dev.beandeck.connector.unit.Verification;
import java.time.format.DateTimeFormatter;
import java.util.List;

/** The protocol's view of one entity's cache. */
final class CacheBean implements CacheMXBean {

  /** What the caches of one unit have in common. */
  record Shared(
      Entities entities,
      LookUpCounter lookUps,
      CacheTuner tuner,
      StalenessCheck staleness,
      LockFailures lockFailures,
      CheckQueue checks,
      TicketBook tickets) {}

  private static final DateTimeFormatter TIME_OF_DAY = DateTimeFormatter.ofPattern("HH:mm:ss");

  private final CachedEntity entity;
  private final CacheSettings settings;
  private final Reloads reloads;
  private final Shared unit;

  CacheBean(CachedEntity entity, Shared unit) {
    this.entity = entity;
    this.settings = new CacheSettings(entity);
    this.reloads = new Reloads(entity, unit.staleness());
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
    return entity.count();
  }

  @Override
  public long getHits() {
    return unit.lookUps().of(entity).hits().sum();
  }

  @Override
  public long getMisses() {
    return unit.lookUps().of(entity).misses().sum();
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
    return unit.entities().referrersOf(entity);
  }

  @Override
  public String getDetails() {
    return JsonObject.answer(() -> CacheDetails.of(entity, unit.entities()));
  }

  @Override
  public Outcome configure(String options, String ticket) {
    return unit.tickets()
        .run(ticket, () -> unit.tuner().configure(entity, CacheChange.parse(options)));
  }

  @Override
  public Inspection inspect(String id) {
    try {
      return entity.inspect(entity.keyOf(id));
    } catch (RuntimeException failure) {
      return Inspection.refused(Refusal.reasonFor(failure));
    }
  }

  @Override
  public Outcome refresh(String id, String ticket) {
    return unit.tickets().run(ticket, () -> reloads.refresh(id));
  }

  @Override
  public Outcome invalidate(String id, String ticket) {
    return unit.tickets().run(ticket, () -> reloads.invalidate(id));
  }

  @Override
  public Outcome invalidateAll(String ticket) {
    return unit.tickets().run(ticket, reloads::invalidateAll);
  }

  @Override
  public Verification verify(String options) {
    try {
      return unit.staleness().verify(entity, Options.parse(options, "repair").flag("repair"));
    } catch (RuntimeException failure) {
      return Verification.refused(Refusal.reasonFor(failure));
    }
  }

  @Override
  public Outcome startCheck(String options, String ticket) {
    var checked = new CheckedEntity(entity, unit.entities(), unit.staleness());
    return unit.tickets()
        .run(
            ticket,
            () -> {
              entity.requireShared();
              return unit.checks().start(checked, CheckOptions.parse(options), ticket);
            });
  }

  @Override
  public String entries(String options) {
    return JsonObject.answer(() -> new EntryReader(entity).entries(options));
  }

  @Override
  public String values(String id) {
    return JsonObject.answer(() -> new EntryReader(entity).values(id));
  }

  @Override
  public String sizing() {
    return JsonObject.answer(() -> unit.lookUps().keys().report(entity));
  }
}
