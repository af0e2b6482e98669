package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.TicketBook;

/** Publishes a source under its unit's epoch and tickets. */
public final class NotificationsBean implements NotificationsMXBean {

  private final ChangeSource source;
  private final String epoch;
  private final TicketBook tickets;

  public NotificationsBean(ChangeSource source, String epoch, TicketBook tickets) {
    this.source = source;
    this.epoch = epoch;
    this.tickets = tickets;
  }

  @Override
  public EventPage eventsAfter(String callersEpoch, long sequence) {
    return source.feed().events().after(epoch, epoch.equals(callersEpoch) ? sequence : 0);
  }

  @Override
  public Outcome probe(String ticket) {
    return tickets.run(ticket, source::probe);
  }

  @Override
  public Outcome reregister(String ticket) {
    return tickets.run(ticket, source::reregister);
  }

  @Override
  public String scripts() {
    return JsonObject.answer(
        () ->
            source
                .scripts()
                .map(
                    sql ->
                        new JsonObject().put("install", sql.install()).put("remove", sql.remove()))
                .orElseThrow(() -> new Refusal("This listener installs nothing in the database.")));
  }
}
