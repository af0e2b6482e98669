package dev.beandeck.connector.eclipselink.profiler;

import dev.beandeck.connector.eclipselink.staleness.WriteWatch;
import dev.beandeck.connector.eclipselink.statistics.CoordinationCounter;
import dev.beandeck.connector.eclipselink.statistics.KeySampling;
import dev.beandeck.connector.eclipselink.statistics.LockFailures;
import dev.beandeck.connector.eclipselink.statistics.LookupCounter;
import dev.beandeck.connector.eclipselink.statistics.QueryCaches;
import dev.beandeck.connector.notifications.WorkInProgress;
import java.util.function.Supplier;
import org.eclipse.persistence.sessions.SessionProfiler;

/**
 * The counters that are fed by EclipseLink's calls to a profiler.
 *
 * @param queries gives null while the unit has no use for the count, which every query would pay
 *     for
 */
public record ProfilerCounters(
    LookupCounter lookups,
    KeySampling keys,
    WorkInProgress reads,
    Supplier<WorkInProgress> queries,
    WriteWatch writes,
    LockFailures lockFailures,
    QueryCaches queryCaches,
    CoordinationCounter coordination) {

  /** The profiler may be null. */
  SessionProfiler inFrontOf(SessionProfiler profiler) {
    return new CountingProfiler(this, profiler).forThisVersion();
  }
}
