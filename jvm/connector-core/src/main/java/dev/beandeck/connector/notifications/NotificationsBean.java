package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;

/** Publishes a source under its unit's epoch and operation ids. */
public final class NotificationsBean implements NotificationsMXBean {

  private final ChangeSource source;
  private final String epoch;
  private final OperationLog operations;

  public NotificationsBean(ChangeSource source, String epoch, OperationLog operations) {
    this.source = source;
    this.epoch = epoch;
    this.operations = operations;
  }

  @Override
  public EventPage eventsAfter(String callersEpoch, long sequence) {
    return source.feed().events().after(epoch, epoch.equals(callersEpoch) ? sequence : 0);
  }

  @Override
  public Outcome probe(String operationId) {
    return operations.run(operationId, source::probe);
  }

  @Override
  public Outcome reregister(String operationId) {
    return operations.run(operationId, source::reregister);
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
