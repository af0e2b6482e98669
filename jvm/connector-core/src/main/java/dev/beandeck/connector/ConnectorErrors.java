package dev.beandeck.connector;

import java.lang.System.Logger.Level;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Logs a failure of the connector that happens on an application thread, where it must not be
 * thrown.
 */
public final class ConnectorErrors {

  private static final System.Logger LOG = System.getLogger(ConnectorErrors.class.getName());

  private static final AtomicBoolean WARNED = new AtomicBoolean();

  private ConnectorErrors() {}

  /** Only the first is a warning, because a failure here is likely to repeat at every query. */
  public static void log(Throwable failure) {
    LOG.log(
        WARNED.getAndSet(true) ? Level.DEBUG : Level.WARNING,
        "Beandeck failed while monitoring. The application is not affected: {0}",
        Refusal.reasonFor(failure));
  }
}
