package dev.beandeck.connector.discovery;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads a Spring context by reflection, so that one class serves every version of Spring. */
public final class SpringBeans {

  private SpringBeans() {}

  /** The singletons that exist, in the order in which they were created. Asking creates none. */
  public static <T> List<T> ofType(Object context, Class<T> type) {
    List<T> beans = new ArrayList<>();
    for (Object bean : byName(context).values()) {
      if (type.isInstance(bean)) {
        beans.add(type.cast(bean));
      }
    }
    return beans;
  }

  /** All of them, by name. A context that has closed has none. */
  public static Map<String, Object> byName(Object context) {
    try {
      return singletonsOf(context.getClass().getMethod("getBeanFactory").invoke(context));
    } catch (ReflectiveOperationException closed) {
      return Collections.emptyMap();
    }
  }

  /** The same for a bean factory, by name. A bean that is still being created is left out. */
  public static Map<String, Object> singletonsOf(Object factory) {
    Map<String, Object> beans = new LinkedHashMap<>();
    try {
      Class<?> registry = factory.getClass();
      Method isReady = registry.getMethod("containsSingleton", String.class);
      Method singleton = registry.getMethod("getSingleton", String.class);
      for (String name : (String[]) registry.getMethod("getSingletonNames").invoke(factory)) {
        if ((Boolean) isReady.invoke(factory, name)) {
          beans.put(name, singleton.invoke(factory, name));
        }
      }
    } catch (ReflectiveOperationException closed) {
      // A factory that has closed has no beans.
    }
    return beans;
  }
}
