package dev.beandeck.connector.hibernate.compat;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Reaches the members of a library that its API leaves out. A missing member is an exception. */
public final class Internals {
  private Internals() {}

  public static Field field(Class<?> type, String name) {
    return field(type, name, field -> field.getName().equals(name));
  }

  /** The description names the field in the exception. */
  static Field field(Class<?> type, String description, Predicate<Field> isWanted) {
    Field field =
        withSuperclasses(type)
            .flatMap(declaring -> Arrays.stream(declaring.getDeclaredFields()))
            .filter(isWanted)
            .findFirst()
            .orElseThrow(() -> missing(type, description));
    field.setAccessible(true);
    return field;
  }

  public static Method method(Class<?> type, String name, Class<?>... parameters) {
    Method method =
        withSuperclasses(type)
            .flatMap(declaring -> Arrays.stream(declaring.getDeclaredMethods()))
            .filter(found -> found.getName().equals(name))
            .filter(found -> Arrays.equals(found.getParameterTypes(), parameters))
            .findFirst()
            .orElseThrow(() -> missing(type, name));
    method.setAccessible(true);
    return method;
  }

  public static Object read(Object owner, String field) {
    return read(owner, field(owner.getClass(), field));
  }

  public static Object read(Object owner, Field field) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException denied) {
      throw new IllegalStateException(denied);
    }
  }

  public static void write(Object owner, Field field, Object value) {
    try {
      field.set(owner, value);
    } catch (IllegalAccessException denied) {
      throw new IllegalStateException(denied);
    }
  }

  public static Object call(Object owner, Method method, Object... arguments) {
    try {
      return method.invoke(owner, arguments);
    } catch (IllegalAccessException | InvocationTargetException failure) {
      throw new IllegalStateException(failure);
    }
  }

  private static Stream<Class<?>> withSuperclasses(Class<?> type) {
    return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass);
  }

  private static IllegalStateException missing(Class<?> type, String member) {
    return new IllegalStateException(
        "This version of %s is not supported, as it has no %s.".formatted(type.getName(), member));
  }
}
