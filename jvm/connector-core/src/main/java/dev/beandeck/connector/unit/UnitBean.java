package dev.beandeck.connector.unit;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.LongTexts;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Registrations;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.TicketBook;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.NotificationsBean;
import dev.beandeck.connector.queries.QueryStatistics;
import java.util.List;
import java.util.Optional;

/**
 * Publishes what a provider knows of one unit: a bean for each part, and a snapshot of them all.
 */
public final class UnitBean implements UnitMXBean, AutoCloseable {

  /** What a provider contributes. Its caches and pools run their operations on these tickets. */
  public record Parts(
      String provider,
      List<String> capabilities,
      ProviderUnit unit,
      List<CacheMXBean> caches,
      List<PoolMXBean> pools,
      Optional<? extends ChangeSource> changes,
      CheckQueue checks,
      QueryStatistics queries,
      TicketBook tickets) {}

  private static final int MOST_LOCKS = 200;

  /** A brief is sent at every poll, and its bare numbers are of no use to a person anyway. */
  private static final int LONGEST_PLAIN_BRIEF = 2_048;

  private final String epoch = Snapshot.newEpoch();
  private final Registrations registrations = new Registrations();
  private final Parts parts;
  private final CacheFigures figures;
  private volatile String name;

  public UnitBean(Parts parts) {
    this.parts = parts;
    this.figures = new CacheFigures(parts.caches());
  }

  /** Registers the beans under this unit name, and no longer under an earlier one. */
  public void publishAs(String unitName) {
    registrations.close();
    name = unitName;
    // Under a name that is taken, the parts would mingle with those of the other unit.
    if (registrations.register(beanName("Unit"), this)) {
      registerParts();
    }
  }

  @Override
  public String getSnapshot() {
    return LongTexts.deflateIfLong(figures.addTable(UnitSnapshot.of(name, epoch, parts)).toJson());
  }

  @Override
  public String getBrief() {
    JsonObject brief = figures.addCounts(UnitSnapshot.of(name, epoch, parts));
    return LongTexts.deflateIfOver(LONGEST_PLAIN_BRIEF, brief.toJson());
  }

  @Override
  public Settlement settle(String ticket) {
    return parts.tickets().settle(ticket);
  }

  @Override
  public String getDetails() {
    return JsonObject.answer(() -> parts.unit().details().put("provider", parts.provider()));
  }

  @Override
  public Outcome configure(String options, String ticket) {
    return parts.tickets().run(ticket, () -> parts.unit().configure(UnitChange.parse(options)));
  }

  @Override
  public Outcome clearStatementCache(String ticket) {
    return parts.tickets().run(ticket, parts.unit()::clearStatementCache);
  }

  @Override
  public Outcome clearQueryCache(String query, String ticket) {
    return parts
        .tickets()
        .run(ticket, () -> parts.unit().clearQueryCache(query == null ? "" : query));
  }

  @Override
  public String checkResult(String ticket) {
    return JsonObject.answer(() -> parts.checks().result(ticket, settle(ticket)));
  }

  @Override
  public Outcome cancelCheck(String checkTicket, String ticket) {
    return parts.tickets().run(ticket, () -> parts.checks().cancel(checkTicket));
  }

  @Override
  public String queries() {
    return LongTexts.deflateIfLong(JsonObject.answer(parts.queries()::toJson));
  }

  @Override
  public Outcome resetQueries(String ticket) {
    return parts.tickets().run(ticket, () -> Outcome.applied(parts.queries().reset()));
  }

  @Override
  public String locks() {
    return JsonObject.answer(
        () ->
            new JsonObject()
                .put(
                    "locks",
                    parts.unit().locks(MOST_LOCKS).stream().map(UnitBean::toJson).toList()));
  }

  @Override
  public void close() {
    registrations.close();
    parts.checks().close();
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
        .map(source -> new NotificationsBean(source, epoch, parts.tickets()))
        .ifPresent(bean -> registrations.register(beanName("Notifications"), bean));
  }

  private BeanName beanName(String type) {
    return BeanName.ofType(type).with("unit", name);
  }
}
