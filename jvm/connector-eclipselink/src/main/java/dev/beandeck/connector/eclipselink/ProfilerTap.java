package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.notifications.WorkInProgress;
import org.eclipse.persistence.sessions.SessionProfiler;

/**
 * All that listens to what EclipseLink tells a profiler.
 *
 * @param queries null in a unit that has no use for the count, which every query would pay for
 */
record ProfilerTap(
    LookUpCounter lookUps,
    KeySampling keys,
    WorkInProgress reads,
    WorkInProgress queries,
    WriteWatch writes,
    LockFailures lockFailures,
    QueryCaches queryCaches,
    CoordinationCounter coordination) {

  /** The profiler may be null. */
  SessionProfiler inFrontOf(SessionProfiler profiler) {
    return new TappedProfiler(this, profiler).forThisVersion();
  }
}
