package dev.beandeck.agent.discovery;

import java.lang.reflect.Field;

/** Reads what has no public accessor. */
final class Reflection {

  private Reflection() {}

  /** The owner is null for a static field. */
  static Object field(Class<?> declaring, String name, Object owner)
      throws ReflectiveOperationException {
    Field field = declaring.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  static Object field(Object owner, String name) throws ReflectiveOperationException {
    return field(owner.getClass(), name, owner);
  }

  static Object call(Object target, String method) throws ReflectiveOperationException {
    return target.getClass().getMethod(method).invoke(target);
  }
}
