package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.TicketBook;
import dev.beandeck.connector.eclipselink.LookUpCounter.Tally;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.CacheType;
import dev.beandeck.connector.unit.Inspection;
import dev.beandeck.connector.unit.Verification;
import java.util.List;

/** The protocol's view of one entity's cache. */
final class CacheBean implements CacheMXBean {

  private final CachedEntity entity;
  private final CacheSettings settings;
  private final Reloads reloads;
  private final List<String> referrers;
  private final Tally lookUps;
  private final CacheTuner tuner;
  private final TicketBook tickets;

  CacheBean(
      CachedEntity entity, List<String> referrers, Tally lookUps, CacheTuner tuner, TicketBook tickets) {
    this.entity = entity;
    this.settings = new CacheSettings(entity);
    this.reloads = new Reloads(entity);
    this.referrers = referrers;
    this.lookUps = lookUps;
    this.tuner = tuner;
    this.tickets = tickets;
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
  public int getEntries() {
    return entity.count();
  }

  @Override
  public long getHits() {
    return lookUps.hits().sum();
  }

  @Override
  public long getMisses() {
    return lookUps.misses().sum();
  }

  @Override
  public boolean isVersioned() {
    return entity.descriptor().usesOptimisticLocking();
  }

  @Override
  public List<String> getReferrers() {
    return referrers;
  }

  @Override
  public Outcome configure(String options, String ticket) {
    return tickets.run(ticket, () -> tuner.configure(entity, CacheChange.parse(options)));
  }

  @Override
  public Inspection inspect(String id) {
    try {
      return entity.inspect(entity.ids().toKey(id));
    } catch (RuntimeException failure) {
      return Inspection.refused(Refusal.reasonFor(failure));
    }
  }

  @Override
  public Outcome refresh(String id, String ticket) {
    return tickets.run(ticket, () -> reloads.refresh(id));
  }

  @Override
  public Outcome invalidate(String id, String ticket) {
    return tickets.run(ticket, () -> reloads.invalidate(id));
  }

  @Override
  public Outcome invalidateAll(String ticket) {
    return tickets.run(ticket, reloads::invalidateAll);
  }

  @Override
  public Verification verify(String options) {
    try {
      return StalenessCheck.verify(entity, Options.parse(options, "repair").flag("repair"));
    } catch (RuntimeException failure) {
      return Verification.refused(Refusal.reasonFor(failure));
    }
  }
}
