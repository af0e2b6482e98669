package dev.beandeck.connector.eclipselink.profiler;

import java.time.Duration;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.sessions.SessionProfiler;
import org.eclipse.persistence.sessions.SessionProfilerAdapter;

/**
 * Keeps the connector's profiler in a session's only profiler slot. It forwards to any other
 * profiler that the application or the stock {@code ProfilingType} attribute puts there.
 */
public final class ProfilerSlot {

  private static final Duration MAX_THREAD_STALL = Duration.ofMillis(300);

  /** Fills the slot and leaves profiling off. */
  private static final class Reservation extends SessionProfilerAdapter {
    @Override
    public int getProfileWeight() {
      return SessionProfiler.NONE;
    }
  }

  private final AbstractSession session;
  private final ProfilerCounters counters;
  private volatile SessionProfiler ours;
  private SessionProfiler delegate;

  public ProfilerSlot(AbstractSession session, ProfilerCounters counters) {
    this.session = session;
    this.counters = counters;
  }

  /** Makes it safe to turn profiling on while the session is serving requests. */
  public static void reserve(AbstractSession session) {
    if (session.getProfiler() == null) {
      session.setProfiler(new Reservation());
      waitForRunningRequests();
    }
  }

  public static void cancelReservation(AbstractSession session) {
    if (session.getProfiler() instanceof Reservation) {
      session.setProfiler(null);
    }
  }

  /**
   * A request reads the profiler and the flag that turns it on one after the other, without a lock,
   * and fails if it finds the flag set and no profiler. So under load the two are changed in
   * separate steps, with this pause for the threads that are between the two reads.
   */
  public static void waitForRunningRequests() {
    try {
      Thread.sleep(MAX_THREAD_STALL.toMillis());
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  /** One comparison while the slot is ours, so it can be called for every entity manager. */
  public void occupy() {
    if (!isOurs()) {
      reinstall();
    }
  }

  /** The profiler that the connector's forwards to, or null. */
  synchronized SessionProfiler profiler() {
    occupy();
    return delegate;
  }

  /** Forwards to another profiler, or to none. Every lookup is still counted meanwhile. */
  synchronized void install(SessionProfiler profiler) {
    delegate = profiler;
    ours = counters.inFrontOf(profiler);
    session.setProfiler(ours);
    session.setIsInProfile(true);
  }

  /** Makes it safe to remove the connector's profiler while the session is serving requests. */
  public synchronized void switchOff() {
    if (isOurs() && profilerToLeave() == null) {
      session.setIsInProfile(false);
    }
  }

  public synchronized void uninstall() {
    if (isOurs()) {
      session.setProfiler(profilerToLeave());
    }
  }

  /** A profiler that is the connector's own code cannot outlast the connector. */
  private SessionProfiler profilerToLeave() {
    return delegate == null || ProfilerPerThread.isBehind(delegate) ? null : delegate;
  }

  // Identity, because a proxy forwards even equals.
  @SuppressWarnings("ReferenceEquality")
  private boolean isOurs() {
    SessionProfiler current = session.getProfiler();
    return current != null && current == ours;
  }

  private synchronized void reinstall() {
    if (!isOurs()) {
      install(session.getProfiler() instanceof Reservation ? null : session.getProfiler());
    }
  }
}
