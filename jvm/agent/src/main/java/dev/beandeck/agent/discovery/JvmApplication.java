package dev.beandeck.agent.discovery;

import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.discovery.Library;
import dev.beandeck.connector.discovery.SpringBeans;
import java.lang.instrument.Instrumentation;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.UnaryOperator;

/**
 * The application as the agent sees it: everything in the JVM. It holds the application's classes
 * only weakly, so that an undeployed WAR can be unloaded.
 */
public final class JvmApplication implements Application {

  private final JdkInternals internals;
  private final LoadedClasses classes;
  private final Map<ClassLoader, WeakReference<ClassLoader>> connectors = new WeakHashMap<>();

  private final Map<Class<?>, WeakReference<Integration>> integrations = new WeakHashMap<>();

  public JvmApplication(Instrumentation instrumentation) {
    internals = new JdkInternals(instrumentation);
    List<String> wanted = new ArrayList<>();
    wanted.add(SpringContexts.MARKER);
    for (Library library : Library.values()) {
      wanted.add(library.marker());
    }
    classes = new LoadedClasses(instrumentation, internals, wanted);
  }

  @Override
  public boolean isAgent() {
    return true;
  }

  @Override
  public boolean isStarting() {
    return springContexts().stream().anyMatch(SpringContexts::isStarting);
  }

  /** The value of {@code spring.application.name}, or null. */
  public String springName() {
    return SpringContexts.nameOf(springContexts());
  }

  @Override
  public List<Class<?>> markersOf(Library library) {
    return classes.named(library.marker());
  }

  @Override
  public Integration integrationFor(Library library, Class<?> marker)
      throws ReflectiveOperationException {
    Integration integration = valueOf(integrations.get(marker));
    if (integration == null) {
      integration = library.newIntegration(connectorFor(marker.getClassLoader()));
      integrations.put(marker, new WeakReference<>(integration));
    }
    return integration;
  }

  @Override
  public <T> List<T> beansOfType(Class<T> type) {
    List<T> beans = new ArrayList<>();
    springContexts().forEach(context -> beans.addAll(SpringBeans.ofType(context, type)));
    return beans;
  }

  @Override
  public List<Object> scheduledTasks() {
    return internals.scheduledTasks();
  }

  @Override
  public List<Object> springContexts() {
    return SpringContexts.of(classes.named(SpringContexts.MARKER));
  }

  /**
   * A child of the library's loader, so that the connector links against the application's copy.
   */
  @SuppressWarnings("unchecked")
  private ClassLoader connectorFor(ClassLoader library) {
    ClassLoader connector = valueOf(connectors.get(library));
    if (connector == null) {
      connector = ((UnaryOperator<ClassLoader>) getClass().getClassLoader()).apply(library);
      connectors.put(library, new WeakReference<>(connector));
    }
    return connector;
  }

  private static <T> T valueOf(WeakReference<T> reference) {
    return reference == null ? null : reference.get();
  }
}
