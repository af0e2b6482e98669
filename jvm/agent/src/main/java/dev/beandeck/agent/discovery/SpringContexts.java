package dev.beandeck.agent.discovery;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Finds Spring Boot's contexts through its shutdown hook. They give the application's name and say
 * whether it has started. Units and pools are found without them, as in a WAR, which has no hook.
 */
final class SpringContexts {

  static final String MARKER = "org.springframework.boot.SpringApplication";

  private SpringContexts() {}

  static List<Object> of(List<Class<?>> markers) {
    List<Object> contexts = new ArrayList<>();
    for (Class<?> marker : markers) {
      try {
        Object hook = Reflection.field(marker, "shutdownHook", null);
        // The lock under which Spring Boot changes the set.
        synchronized (hook.getClass()) {
          contexts.addAll((Collection<?>) Reflection.field(hook, "contexts"));
        }
      } catch (ReflectiveOperationException | RuntimeException older) {
        // The hook came with Spring Boot 2.5.
      }
    }
    return contexts;
  }

  static boolean isStarting(Object context) {
    try {
      return (Boolean) Reflection.call(context, "isActive")
          && !(Boolean) Reflection.call(context, "isRunning");
    } catch (ReflectiveOperationException unknown) {
      return false;
    }
  }

  /** Null if no context has a name. */
  static String nameOf(List<Object> contexts) {
    for (Object context : contexts) {
      try {
        Object environment = Reflection.call(context, "getEnvironment");
        Object name =
            Class.forName(
                    "org.springframework.core.env.PropertyResolver",
                    false,
                    environment.getClass().getClassLoader())
                .getMethod("getProperty", String.class)
                .invoke(environment, "spring.application.name");
        if (name != null && !name.toString().trim().isEmpty()) {
          return name.toString();
        }
      } catch (ReflectiveOperationException unresolvable) {
        // A name with a placeholder that is not set is no name.
      }
    }
    return null;
  }
}
