package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonCompression;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.checks.FreshnessSampler;
import java.util.List;

/** Publishes a source under its unit's epoch and operation ids. */
public final class NotificationsBean implements NotificationsMXBean {

  private final ChangeSource source;
  private final FreshnessSampler sampler;
  private final String epoch;
  private final OperationLog operations;

  public NotificationsBean(
      ChangeSource source, FreshnessSampler sampler, String epoch, OperationLog operations) {
    this.source = source;
    this.sampler = sampler;
    this.epoch = epoch;
    this.operations = operations;
  }

  @Override
  public EventPage eventsAfter(String callersEpoch, long sequence) {
    return latestEventsAfter(callersEpoch, sequence, Integer.MAX_VALUE);
  }

  @Override
  public EventPage latestEventsAfter(String callersEpoch, long sequence, int limit) {
    return source.isOn()
        ? source
            .feed()
            .events()
            .latestAfter(epoch, epoch.equals(callersEpoch) ? sequence : 0, limit)
        : new EventPage(epoch, 0, List.of());
  }

  @Override
  public String freshness() {
    return JsonCompression.deflateIfLong(
        JsonObject.answer(
            () ->
                new JsonObject()
                    .put("sampling", FreshnessSampler.isEnabled())
                    .put(
                        "entities",
                        source.isOn()
                            ? source.feed().freshness().toJson(sampler.entities())
                            : List.of())));
  }

  @Override
  public String readiness(String options) {
    return JsonObject.answer(
        () -> {
          Options given = Options.parse(options, "method", "tables");
          return setup().readiness(required(given, "method"), given.text("tables").orElse(""));
        });
  }

  @Override
  public Outcome configure(String options, String operationId) {
    return operations.run(
        operationId,
        () -> {
          Outcome outcome = setup().switchTo(required(Options.parse(options, "method"), "method"));
          sampler.ensureRunning();
          return outcome;
        });
  }

  @Override
  public Outcome tie(String options, String operationId) {
    return operations.run(
        operationId,
        () -> {
          Options given = Options.parse(options, "cache", "tables");
          return setup().tie(required(given, "cache"), required(given, "tables"));
        });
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

  private NotificationSetup setup() {
    return source
        .setup()
        .orElseThrow(() -> new Refusal("Only the unit's own configuration sets this listener up."));
  }

  private static String required(Options options, String name) {
    return options.text(name).orElseThrow(() -> new Refusal("The option " + name + " is missing."));
  }
}
