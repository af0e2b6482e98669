package dev.beandeck.connector;

import java.lang.System.Logger.Level;
import java.util.concurrent.atomic.AtomicBoolean;

/** Where the connector's own failures go when they happen on one of the application's threads. */
public final class Mishaps {

  private static final System.Logger LOG = System.getLogger(Mishaps.class.getName());

  private static final AtomicBoolean WARNED = new AtomicBoolean();

  private Mishaps() {}

  /** Only the first is a warning, since what fails once here is apt to fail at every query. */
  public static void note(Throwable failure) {
    LOG.log(
        WARNED.getAndSet(true) ? Level.DEBUG : Level.WARNING,
        "Beandeck could not count something, and the application goes on: {0}",
        Refusal.reasonFor(failure));
  }
}
