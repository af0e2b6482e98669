package dev.beandeck.connector.notifications;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;

/** Stands in for a listener that could not start, whose feed says why. */
public record FailedSource(ChangeFeed feed) implements ChangeSource {
  @Override
  public Outcome probe() {
    throw new Refusal("The listener has not started.");
  }

  @Override
  public Outcome reregister() {
    return probe();
  }
}
