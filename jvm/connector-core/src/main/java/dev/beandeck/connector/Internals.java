package dev.beandeck.connector;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
  public static Field field(Class<?> type, String description, Predicate<Field> isWanted) {
    Field field =
        withSuperclasses(type)
            .flatMap(declaring -> Arrays.stream(declaring.getDeclaredFields()))
            .filter(isWanted)
            .findFirst()
            .orElseThrow(() -> missing(type, description));
    field.setAccessible(true);
    return field;
  }

  /** The fields that each object of a class has, its own first, except those closed by a module. */
  public static List<Field> instanceFields(Class<?> type) {
    return withSuperclasses(type)
        .flatMap(declaring -> Arrays.stream(declaring.getDeclaredFields()))
        .filter(field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible())
        .toList();
  }

  /** The objects of a type that an object holds in its fields, directly or in a list. */
  public static <T> List<T> heldBy(Object owner, Class<T> type) {
    return instanceFields(owner.getClass()).stream()
        .map(field -> read(owner, field))
        .flatMap(
            value ->
                value instanceof ArrayList<?> list
                    ? Arrays.stream(list.toArray())
                    : Stream.of(value))
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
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

  /** Calls a public method without arguments, for a library that is not compiled against. */
  public static Object get(Object owner, String getter) {
    try {
      Method method = owner.getClass().getMethod(getter);
      method.trySetAccessible();
      return call(owner, method);
    } catch (NoSuchMethodException absent) {
      throw missing(owner.getClass(), getter);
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
