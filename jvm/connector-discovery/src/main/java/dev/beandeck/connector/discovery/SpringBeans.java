package dev.beandeck.connector.discovery;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;

/** Reads a Spring context by reflection, so that one class serves every version of Spring. */
public final class SpringBeans {

  private SpringBeans() {}

  /** The singletons that exist, in the order in which they were created. Asking creates none. */
  public static <T> List<T> ofType(Object context, Class<T> type) {
    List<T> beans = new ArrayList<>();
    try {
      Object factory = context.getClass().getMethod("getBeanFactory").invoke(context);
      Class<?> registry = factory.getClass();
      Method singleton = registry.getMethod("getSingleton", String.class);
      for (String name : (String[]) registry.getMethod("getSingletonNames").invoke(factory)) {
        Object bean = singleton.invoke(factory, name);
        if (type.isInstance(bean)) {
          beans.add(type.cast(bean));
        }
      }
    } catch (ReflectiveOperationException closed) {
      // A context that has closed has no beans.
    }
    return beans;
  }
}
