package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.Refusal;
import java.util.List;
import java.util.Map;

/** A parsed JSON object. Every method throws a {@link Refusal} for a field of the wrong shape. */
final class JsonFields {
  private final Map<?, ?> fields;

  JsonFields(Object json) {
    if (!(json instanceof Map<?, ?> object)) {
      throw new Refusal("expected a JSON object.");
    }
    this.fields = object;
  }

  void allowOnly(String... names) {
    for (Object name : fields.keySet()) {
      if (!List.of(names).contains(name)) {
        throw new Refusal("the field " + name + " is unknown.");
      }
    }
  }

  Object get(String name) {
    return fields.get(name);
  }

  boolean has(String name) {
    return get(name) != null;
  }

  String text(String name) {
    if (get(name) instanceof String text && !text.isEmpty()) {
      return text;
    }
    throw new Refusal(name + " must be a text.");
  }

  int integer(String name) {
    if (get(name) instanceof Long number && number == number.intValue()) {
      return number.intValue();
    }
    throw new Refusal(name + " must be a whole number.");
  }

  /** Empty when the field is absent. */
  List<String> texts(String name) {
    if (!has(name)) {
      return List.of();
    }
    if (get(name) instanceof List<?> items && items.stream().allMatch(String.class::isInstance)) {
      return items.stream().map(String.class::cast).toList();
    }
    throw new Refusal(name + " must be a list of texts.");
  }
}
