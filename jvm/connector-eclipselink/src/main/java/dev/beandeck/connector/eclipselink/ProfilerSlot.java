package dev.beandeck.connector.eclipselink;

import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.sessions.SessionProfiler;

/**
 * Keeps the tap in a session's only profiler slot, along with any other profiler that the
 * application or the stock {@code ProfilingType} attribute puts there.
 */
final class ProfilerSlot {

  private final AbstractSession session;
  private final ProfilerTap tap;
  private volatile SessionProfiler ours;
  private SessionProfiler theirs;

  ProfilerSlot(AbstractSession session, ProfilerTap tap) {
    this.session = session;
    this.tap = tap;
  }

  /** One comparison while the slot is ours, so it can be called for every entity manager. */
  void occupy() {
    if (!isOurs()) {
      retake();
    }
  }

  /** The profiler behind the tap, or null. */
  synchronized SessionProfiler profiler() {
    occupy();
    return theirs;
  }

  /** Puts another profiler, or none, behind the tap. No look-up goes uncounted meanwhile. */
  synchronized void install(SessionProfiler profiler) {
    theirs = profiler;
    ours = tap.inFrontOf(profiler);
    session.setProfiler(ours);
    session.setIsInProfile(true);
  }

  synchronized void vacate() {
    if (isOurs()) {
      session.setProfiler(theirs);
    }
  }

  // Identity, because a proxy forwards even equals.
  @SuppressWarnings("ReferenceEquality")
  private boolean isOurs() {
    SessionProfiler current = session.getProfiler();
    return current != null && current == ours;
  }

  private synchronized void retake() {
    if (!isOurs()) {
      install(session.getProfiler());
    }
  }
}
