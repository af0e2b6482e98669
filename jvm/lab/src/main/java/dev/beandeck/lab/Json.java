package dev.beandeck.lab;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Writes maps, lists, scalars and the fields of entities. */
final class Json {
  private static final long LARGEST_EXACT = (1L << 53) - 1;

  private Json() {}

  static String of(Object value) {
    if (value instanceof Long number && Math.abs(number) > LARGEST_EXACT) {
      return quoted(number.toString());
    }
    if (value == null || value instanceof Number || value instanceof Boolean) {
      return String.valueOf(value);
    }
    if (value instanceof Collection<?> items) {
      return items.stream().map(Json::of).collect(Collectors.joining(",", "[", "]"));
    }
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> of(entry.getKey()) + ":" + of(entry.getValue()))
          .collect(Collectors.joining(",", "{", "}"));
    }
    return value.getClass().getName().startsWith("dev.beandeck.lab.")
        ? of(fieldsOf(value))
        : quoted(value.toString());
  }

  private static Map<String, Object> fieldsOf(Object entity) {
    Map<String, Object> fields = new TreeMap<>();
    for (Class<?> type = entity.getClass(); type != Object.class; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        boolean woven = field.getName().startsWith("_persistence");
        if (!woven && !Modifier.isStatic(field.getModifiers())) {
          fields.put(field.getName(), read(field, entity));
        }
      }
    }
    return fields;
  }

  private static Object read(Field field, Object entity) {
    try {
      field.setAccessible(true);
      return field.get(entity);
    } catch (IllegalAccessException failure) {
      throw new IllegalStateException(failure);
    }
  }

  private static String quoted(String text) {
    return text.chars()
        .mapToObj(
            c ->
                c < ' ' || c > '~' || c == '"' || c == '\\'
                    ? String.format("\\u%04x", c)
                    : Character.toString(c))
        .collect(Collectors.joining("", "\"", "\""));
  }
}
