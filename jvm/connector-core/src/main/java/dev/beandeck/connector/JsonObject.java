package dev.beandeck.connector;

import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** As much JSON as a snapshot needs, so that the connector brings no library with it. */
public final class JsonObject {

  private final Map<String, Object> fields = new LinkedHashMap<>();

  /** The answer of an operation that returns JSON, in which a failure becomes a refusal. */
  public static String answer(Supplier<JsonObject> reading) {
    try {
      return reading.get().toJson();
    } catch (RuntimeException | LinkageError failure) {
      return new JsonObject().put("refusal", Refusal.reasonFor(failure)).toJson();
    }
  }

  public static JsonObject of(Map<String, ?> fields) {
    var object = new JsonObject();
    fields.forEach(object::put);
    return object;
  }

  /**
   * The value is null, a text, a number, a boolean, an object, a map, a collection of these or an
   * array of longs.
   */
  public JsonObject put(String name, Object value) {
    fields.put(name, value);
    return this;
  }

  public String toJson() {
    var json = new StringBuilder();
    writeObject(json);
    return json.toString();
  }

  private void writeObject(StringBuilder json) {
    json.append('{');
    String separator = "";
    for (var field : fields.entrySet()) {
      writeText(json.append(separator), field.getKey());
      write(json.append(':'), field.getValue());
      separator = ",";
    }
    json.append('}');
  }

  private static void write(StringBuilder json, Object value) {
    if (value instanceof Integer || value instanceof Long) {
      json.append(((Number) value).longValue());
    } else if (value instanceof Double number && Double.isFinite(number)) {
      json.append(number.doubleValue());
    } else if (value == null || value instanceof Boolean) {
      json.append(value);
    } else if (value instanceof String text) {
      writeText(json, text);
    } else if (value instanceof JsonObject object) {
      object.writeObject(json);
    } else if (value instanceof Map<?, ?> map) {
      var object = new JsonObject();
      map.forEach((name, field) -> object.put(String.valueOf(name), field));
      object.writeObject(json);
    } else if (value instanceof Collection<?> items) {
      writeArray(json, items);
    } else if (value instanceof long[] numbers) {
      writeNumbers(json, numbers);
    } else {
      throw new IllegalArgumentException("No JSON form for " + value.getClass().getName());
    }
  }

  private static void writeArray(StringBuilder json, Collection<?> items) {
    json.append('[');
    String separator = "";
    for (Object item : items) {
      write(json.append(separator), item);
      separator = ",";
    }
    json.append(']');
  }

  private static void writeNumbers(StringBuilder json, long[] numbers) {
    json.append('[');
    for (int i = 0; i < numbers.length; i++) {
      (i == 0 ? json : json.append(',')).append(numbers[i]);
    }
    json.append(']');
  }

  private static boolean isPlain(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c > '~' || c == '"' || c == '\\') {
        return false;
      }
    }
    return true;
  }

  private static void writeText(StringBuilder json, String text) {
    json.append('"');
    if (isPlain(text)) {
      json.append(text).append('"');
      return;
    }
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"' || c == '\\') {
        json.append('\\').append(c);
      } else if (c < ' ' || Character.isSurrogate(c)) {
        json.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        json.append(c);
      }
    }
    json.append('"');
  }
}
