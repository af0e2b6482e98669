package dev.beandeck.connector.eclipselink.profiler;

import dev.beandeck.connector.Refusal;
import java.util.List;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.SessionProfiler;
import org.eclipse.persistence.tools.profiler.PerformanceMonitor;
import org.eclipse.persistence.tools.profiler.PerformanceProfiler;
import org.eclipse.persistence.tools.profiler.QueryMonitor;

/** Tells which profiler a session has, and gives it another. */
public final class Profilers {

  private static final String NONE = "NONE";
  private static final String MONITOR = "PerformanceMonitor";
  private static final String PROFILER = "PerformanceProfiler";
  private static final String QUERY_MONITOR = "QueryMonitor";
  private static final String CUSTOM = "CUSTOM";
  private static final List<String> NAMES = List.of(NONE, MONITOR, PROFILER, QUERY_MONITOR, CUSTOM);

  private final Session session;
  private final ProfilerSlot slot;

  /** Kept while another stands in for it, so that the change can be undone. */
  private SessionProfiler applicationsOwn;

  public Profilers(Session session, ProfilerSlot slot) {
    this.session = session;
    this.slot = slot;
  }

  public String current() {
    SessionProfiler profiler = slot.profiler();
    if (profiler == null) {
      return QueryMonitor.shouldMonitor() ? QUERY_MONITOR : NONE;
    }
    if (profiler.getClass() == PerformanceProfiler.class || ProfilerPerThread.isBehind(profiler)) {
      return PROFILER;
    }
    return profiler.getClass() == PerformanceMonitor.class ? MONITOR : CUSTOM;
  }

  /** Refuses now, or returns the change. */
  public Runnable prepare(String name) {
    if (!NAMES.contains(name)) {
      throw new Refusal(
          "The option profiler must be one of %s, not \"%s\"."
              .formatted(String.join(", ", NAMES), name));
    }
    if (name.equals(CUSTOM) && applicationsOwn == null && !current().equals(CUSTOM)) {
      throw new Refusal("The application has no profiler of its own to go back to.");
    }
    return () -> switchTo(name);
  }

  private void switchTo(String name) {
    String before = current();
    if (before.equals(name)) {
      return;
    }
    if (before.equals(CUSTOM)) {
      applicationsOwn = slot.profiler();
    }
    // QueryMonitor is no profiler but a switch, and EclipseLink has one for all its sessions.
    QueryMonitor.shouldMonitor = name.equals(QUERY_MONITOR);
    slot.install(
        switch (name) {
          case MONITOR -> new PerformanceMonitor();
          case PROFILER -> ProfilerPerThread.on(session);
          case CUSTOM -> applicationsOwn;
          default -> null;
        });
  }
}
