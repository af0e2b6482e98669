package dev.beandeck.connector.hikari;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/** Reads fields directly, which runs none of the application's code. */
final class Fields {

  private Fields() {}

  static <T> T read(Object owner, String name, Class<T> type) {
    return declaredBy(owner.getClass()).stream()
        .filter(field -> field.getName().equals(name))
        .map(field -> type.cast(valueOf(field, owner)))
        .findFirst()
        .orElseThrow(() -> new IllegalStateException(owner.getClass() + " has no field " + name));
  }

  /** The objects that this one refers to, as far as its module lets others see. */
  static List<Object> valuesIn(Object owner) {
    return declaredBy(owner.getClass()).stream().map(field -> valueOf(field, owner)).toList();
  }

  private static List<Field> declaredBy(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    try {
      for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
        for (Field field : owner.getDeclaredFields()) {
          if (!Modifier.isStatic(field.getModifiers())
              && !field.getType().isPrimitive()
              && field.trySetAccessible()) {
            fields.add(field);
          }
        }
      }
    } catch (LinkageError missingType) {
      // A field's type belongs to an optional library that the application does not have.
    }
    return fields;
  }

  private static Object valueOf(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException denied) {
      throw new IllegalStateException("The field was made accessible", denied);
    }
  }
}
