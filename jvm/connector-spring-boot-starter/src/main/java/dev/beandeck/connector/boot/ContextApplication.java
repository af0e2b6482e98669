package dev.beandeck.connector.boot;

import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.discovery.Library;
import dev.beandeck.connector.discovery.SpringBeans;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.context.ConfigurableApplicationContext;

/** The application as the starter sees it: one Spring context and its class path. */
final class ContextApplication implements Application {

  private final ConfigurableApplicationContext context;
  private final Map<Library, List<Class<?>>> markers = new EnumMap<>(Library.class);
  private final Map<Library, Integration> integrations = new EnumMap<>(Library.class);

  ContextApplication(ConfigurableApplicationContext context) {
    this.context = context;
  }

  @Override
  public boolean isAgent() {
    return false;
  }

  /** The first scan runs when all singletons have been created. */
  @Override
  public boolean isStarting() {
    return false;
  }

  @Override
  public List<Class<?>> markersOf(Library library) {
    return markers.computeIfAbsent(library, this::findMarker);
  }

  @Override
  public Integration integrationFor(Library library, Class<?> marker)
      throws ReflectiveOperationException {
    if (!integrations.containsKey(library)) {
      integrations.put(library, library.newIntegration(getClass().getClassLoader()));
    }
    return integrations.get(library);
  }

  @Override
  public List<Object> springContexts() {
    return List.of(context);
  }

  /** An entity manager factory is the product of a factory bean, and so no singleton itself. */
  @Override
  public <T> List<T> beansOfType(Class<T> type) {
    List<T> beans = new ArrayList<>(SpringBeans.ofType(context, type));
    if (type != Object.class) {
      var factory = context.getBeanFactory();
      for (String name : factory.getBeanNamesForType(type, false, false)) {
        if (factory.getSingleton(name) instanceof FactoryBean<?> maker && maker.isSingleton()) {
          beans.add(factory.getBean(name, type));
        }
      }
    }
    return beans;
  }

  @Override
  public List<Object> scheduledTasks() {
    return List.of();
  }

  private List<Class<?>> findMarker(Library library) {
    try {
      Class<?> marker = Class.forName(library.marker(), false, context.getClassLoader());
      // Spring's own features are on the class path whether or not the application uses them.
      boolean unused =
          library.marker().startsWith("org.springframework.") && beansOfType(marker).isEmpty();
      return unused ? List.of() : List.of(marker);
    } catch (ClassNotFoundException | LinkageError absent) {
      return List.of();
    }
  }
}
