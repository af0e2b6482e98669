package dev.beandeck.connector.discovery;

import dev.beandeck.connector.discovery.FoundLibrary.State;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/**
 * Looks for libraries now and every two seconds, and runs the integration for each. Repeated scans
 * find a WAR that is deployed later or a pool that starts later, and change no class to do so.
 */
public final class Scanner implements InventoryMXBean, AutoCloseable {

  /** Many pools open just after the start, so the pauses begin short and double. */
  private static final int FIRST_PAUSE_MS = 125;

  private static final int MAX_PAUSE_MS = 2_000;

  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final Application application;
  private final Consumer<String> warnings;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Map<Class<?>, String> versions = new WeakHashMap<>();

  /** An integration that watches nothing is not held, so that an undeployed WAR can be unloaded. */
  private final Set<Integration> active = new HashSet<>();

  private Set<String> reported = Collections.emptySet();
  private ObjectName name;
  private volatile List<FoundLibrary> libraries = Collections.emptyList();

  /** Each problem goes to the warnings once, when it first appears. */
  public Scanner(Application application, Consumer<String> warnings) {
    this.application = application;
    this.warnings = warnings;
  }

  /** Returns after the first scan. */
  public void start() throws JMException {
    scan();
    register();
    Threads.startDaemon("scanner", this::keepScanning);
  }

  @Override
  public String getSource() {
    return application.isAgent() ? "agent" : "starter";
  }

  @Override
  public List<FoundLibrary> getLibraries() {
    return libraries;
  }

  @Override
  public synchronized void close() {
    closed.countDown();
    for (Integration integration : active) {
      try {
        integration.detach();
      } catch (RuntimeException | LinkageError failure) {
        warnings.accept("Could not detach " + integration.getClass().getName() + ": " + failure);
      }
    }
    active.clear();
    try {
      if (name != null && server.isRegistered(name)) {
        server.unregisterMBean(name);
      }
    } catch (JMException failure) {
      warnings.accept("Could not unregister " + name + ": " + failure);
    }
    name = null;
  }

  /** The copies in one JVM share only the MBean server, so that is their lock. */
  private void register() throws JMException {
    synchronized (server) {
      for (int copy = 1; name == null; copy++) {
        ObjectName free = new ObjectName("beandeck:type=Inventory,copy=" + copy);
        if (!server.isRegistered(free)) {
          name = server.registerMBean(this, free).getObjectName();
        }
      }
    }
  }

  private void keepScanning() {
    try {
      int pauseMs = FIRST_PAUSE_MS;
      while (!closed.await(pauseMs, TimeUnit.MILLISECONDS)) {
        scan();
        pauseMs = Math.min(MAX_PAUSE_MS, 2 * pauseMs);
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void scan() {
    if (closed.getCount() == 0) {
      return;
    }
    Set<String> problems = new HashSet<>();
    try {
      boolean starting = application.isStarting();
      List<FoundLibrary> found = new ArrayList<>();
      for (Library library : Library.values()) {
        for (Class<?> marker : application.markersOf(library)) {
          found.add(examine(library, marker, starting));
        }
      }
      libraries = found;
      found.forEach(library -> problems.addAll(problemsOf(library)));
    } catch (RuntimeException | LinkageError failure) {
      problems.add("Could not look for libraries: " + failure);
    }
    problems.stream().filter(problem -> !reported.contains(problem)).forEach(warnings);
    reported = problems;
  }

  private FoundLibrary examine(Library library, Class<?> marker, boolean starting) {
    String version = versions.computeIfAbsent(marker, unused -> Versions.of(library, marker));
    State state = stateOf(library, version, starting);
    Coverage coverage = state == State.ATTACHED ? update(library, marker) : Coverage.NONE;
    return new FoundLibrary(library, version, state, coverage);
  }

  private static State stateOf(Library library, String version, boolean starting) {
    if (!library.hasIntegration()) {
      return State.NO_INTEGRATION;
    }
    if (!library.fits(version)) {
      return State.UNSUPPORTED_VERSION;
    }
    if (!JavaVersion.runsIntegrations()) {
      return State.UNSUPPORTED_JAVA;
    }
    return starting ? State.STARTING : State.ATTACHED;
  }

  private Coverage update(Library library, Class<?> marker) {
    try {
      Integration integration = application.integrationFor(library, marker);
      active.add(integration);
      Coverage coverage = integration.update(application);
      if (coverage.watched == 0 && coverage.problems.isEmpty()) {
        active.remove(integration);
      }
      return coverage;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError failure) {
      String problem = "Attaching to it failed with " + failure + ".";
      return new Coverage(0, Collections.singletonList(problem));
    }
  }

  private static List<String> problemsOf(FoundLibrary found) {
    String library =
        found.getLibrary() + (found.getVersion() == null ? "" : " " + found.getVersion());
    List<String> problems = new ArrayList<>();
    if (found.getState() == State.UNSUPPORTED_VERSION) {
      problems.add(library + " is not a supported version, and is not watched.");
    }
    found.getProblems().forEach(problem -> problems.add(library + ": " + problem));
    return problems;
  }
}
