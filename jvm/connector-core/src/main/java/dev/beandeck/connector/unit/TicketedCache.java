package dev.beandeck.connector.unit;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.TicketBook;
import dev.beandeck.connector.checks.CheckOptions;
import dev.beandeck.connector.checks.CheckQueue;
import dev.beandeck.connector.checks.CheckedCache;

/**
 * The protocol's side of a cache's operations: options, tickets and refusals. A provider supplies
 * what they do, and may throw a refusal from any of it.
 */
public abstract class TicketedCache implements CacheMXBean {
  private final TicketBook tickets;
  private final CheckQueue checks;

  protected TicketedCache(TicketBook tickets, CheckQueue checks) {
    this.tickets = tickets;
    this.checks = checks;
  }

  /**
   * Whether {@link #getEntries} takes the longer the more there are, so that polls should spare it.
   */
  protected boolean walksToCount() {
    return false;
  }

  protected abstract JsonObject details();

  protected abstract Outcome change(CacheChange change);

  protected abstract Inspection lookAt(String id);

  protected abstract Outcome reload(String id);

  protected abstract Outcome discard(String id);

  protected abstract Outcome discardAll();

  protected abstract Verification compareAll(boolean repair);

  protected abstract CheckedCache forCheck();

  protected abstract JsonObject entryPage(String options);

  protected abstract JsonObject besideRow(String id);

  protected abstract JsonObject sizingReport();

  @Override
  public final String getDetails() {
    return JsonObject.answer(this::details);
  }

  @Override
  public final Outcome configure(String options, String ticket) {
    return tickets.run(ticket, () -> change(CacheChange.parse(options)));
  }

  @Override
  public final Inspection inspect(String id) {
    try {
      return lookAt(id);
    } catch (RuntimeException failure) {
      return Inspection.refused(Refusal.reasonFor(failure));
    }
  }

  @Override
  public final Outcome refresh(String id, String ticket) {
    return tickets.run(ticket, () -> reload(id));
  }

  @Override
  public final Outcome invalidate(String id, String ticket) {
    return tickets.run(ticket, () -> discard(id));
  }

  @Override
  public final Outcome invalidateAll(String ticket) {
    return tickets.run(ticket, this::discardAll);
  }

  @Override
  public final Verification verify(String options) {
    try {
      return compareAll(Options.parse(options, "repair").flag("repair"));
    } catch (RuntimeException failure) {
      return Verification.refused(Refusal.reasonFor(failure));
    }
  }

  @Override
  public final Outcome startCheck(String options, String ticket) {
    return tickets.run(ticket, () -> checks.start(forCheck(), CheckOptions.parse(options), ticket));
  }

  @Override
  public final String entries(String options) {
    return JsonObject.answer(() -> entryPage(options));
  }

  @Override
  public final String values(String id) {
    return JsonObject.answer(() -> besideRow(id));
  }

  @Override
  public final String sizing() {
    return JsonObject.answer(this::sizingReport);
  }
}
