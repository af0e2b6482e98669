package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.RecordMethodCache;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Coverage;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import dev.beandeck.connector.eclipselink.profiler.ProfilerSlot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.management.JMException;
import org.eclipse.persistence.internal.jpa.EntityManagerFactoryProvider;
import org.eclipse.persistence.internal.jpa.EntityManagerSetupImpl;
import org.eclipse.persistence.sessions.server.ServerSession;

/** Attaches the connector to EclipseLink units that are already serving requests. */
public final class EclipseLinkIntegration implements Integration {

  private final Map<ServerSession, BeandeckSessionListener> attached = new HashMap<>();

  /** Attaching is not tried again, as it would fail in the same way at every scan. */
  private final Map<ServerSession, String> failures = new HashMap<>();

  @Override
  public Coverage update(Application application) {
    List<EntityManagerSetupImpl> units = units();
    List<?> sessions = units.stream().map(EntityManagerSetupImpl::getSession).toList();
    for (ServerSession session : List.copyOf(attached.keySet())) {
      // A server may keep the session of an undeployed application for a long time.
      if (!sessions.contains(session)) {
        attached.remove(session).detachFrom(session);
      }
    }
    failures.keySet().retainAll(sessions);

    int watched = 0;
    List<String> waiting = new ArrayList<>();
    List<String> problems = new ArrayList<>();
    for (EntityManagerSetupImpl unit : units) {
      String subject = "The unit \"" + EclipseLinkVersions.nameOf(unit) + "\" ";
      if (!unit.isDeployed()) {
        waiting.add(
            subject + "has not connected to its database yet. It appears at its first use.");
        continue;
      }
      String problem = attach(unit, application);
      if (problem == null) {
        watched++;
      } else {
        problems.add(subject + problem);
      }
    }
    return new Coverage(watched, waiting, problems);
  }

  @Override
  public void detach() {
    attached.forEach((session, listener) -> listener.stopCounting(session));
    if (!attached.isEmpty()) {
      ProfilerSlot.waitForRunningRequests();
    }
    attached.forEach((session, listener) -> listener.detachFrom(session));
    attached.clear();
    RecordMethodCache.clear();
  }

  /** Null if the unit is watched, by this copy of the connector or another. */
  private String attach(EntityManagerSetupImpl unit, Application application) {
    if (!(unit.getSession() instanceof ServerSession session)) {
      return "is a composite unit. Name the session listener in each of its members.";
    }
    if (BeandeckSessionListener.isWatched(session)) {
      return null;
    }
    // The starter has attached to its own beans. On a server, this may be another application's.
    if (!application.isAgent()) {
      return "is not a bean of this application. Attach the agent, which finds it.";
    }
    if (!failures.containsKey(session)) {
      try {
        attached.put(session, BeandeckSessionListener.attachUnderLoad(session));
      } catch (JMException | RuntimeException | LinkageError failure) {
        failures.put(session, "could not be attached to: " + Refusal.reasonFor(failure));
      }
    }
    return failures.get(session);
  }

  /** Without those that EclipseLink has only read for weaving, and that have no factory. */
  private static List<EntityManagerSetupImpl> units() {
    Map<String, EntityManagerSetupImpl> all = EntityManagerFactoryProvider.getEmSetupImpls();
    synchronized (all) {
      return all.values().stream()
          .filter(unit -> unit.isDeployed() || (unit.isPredeployed() && unit.getFactoryCount() > 0))
          .toList();
    }
  }
}
