package dev.beandeck.connector.discovery;

/**
 * Connects Beandeck to one library in one class loader. The agent and the starter run the same
 * integrations, and several copies may run in one JVM, so each leaves alone what another copy is
 * watching already.
 *
 * <p>An implementation is named in {@link Library}, and has a public constructor without arguments.
 * It is created only for a version of the library that it fits.
 */
public interface Integration {

  /** Attaches to the units or pools that are new, and detaches from those that have closed. */
  Coverage update(Application application);

  /** Undoes all that this instance did, except the settings that an admin changed. */
  void detach();
}
