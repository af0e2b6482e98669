package dev.beandeck.connector.discovery;

import java.util.List;

/** The watched application, as the agent or the starter sees it. */
public interface Application {

  /** The agent watches the whole JVM. The starter watches only its own Spring context. */
  boolean isAgent();

  /** Nothing is attached while this is true, as units and pools may be half built. */
  boolean isStarting();

  /** The library's marker class, once for each class loader that has the library. */
  List<Class<?>> markersOf(Library library);

  /** The same instance for as long as the caller keeps a reference to it. */
  Integration integrationFor(Library library, Class<?> marker) throws ReflectiveOperationException;

  /** The Spring application contexts that are known. Each may be of another class loader. */
  List<Object> springContexts();

  /** The Spring singletons that exist. Asking creates none. */
  <T> List<T> beansOfType(Class<T> type);

  /** What waits in the JVM's scheduled executors. Only the agent can see this. */
  List<Object> scheduledTasks();
}
