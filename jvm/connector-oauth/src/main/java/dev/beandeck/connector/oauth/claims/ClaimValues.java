package dev.beandeck.connector.oauth.claims;

import com.nimbusds.jose.util.JSONObjectUtils;
import dev.beandeck.connector.Refusal;
import java.net.URI;
import java.net.URL;
import java.text.ParseException;
import java.time.Instant;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.springframework.security.core.GrantedAuthority;

/** Converts values of any class to those that JSON, and the server's JDBC store, can hold. */
public final class ClaimValues {
  private static final int MAX_DEPTH = 5;

  private ClaimValues() {}

  /**
   * Gives a String, Boolean, Integer, Double, ArrayList or LinkedHashMap, or null for a value with
   * no such form. The JDBC store writes any class but reads back only a few, and a token that it
   * cannot read can be neither introspected nor revoked.
   */
  static Object storable(Object value) {
    return convert(value, MAX_DEPTH, ClaimValues::storableScalar);
  }

  /** A token's claims as JSON, with times as in a JWT. */
  public static String toJson(Map<String, Object> claims) {
    return JSONObjectUtils.toJSONString(printable(claims));
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Object> printable(Map<String, Object> claims) {
    return (Map<String, Object>) convert(claims, MAX_DEPTH, ClaimValues::printableScalar);
  }

  public static Map<String, Object> parse(String json, String what) {
    try {
      return JSONObjectUtils.parse(Objects.requireNonNullElse(json, ""));
    } catch (ParseException malformed) {
      throw new Refusal(what + " must be a JSON object.");
    }
  }

  private static Object convert(Object value, int depth, UnaryOperator<Object> scalar) {
    if (value == null || depth < 0) {
      return null;
    }
    if (value instanceof Object[] items) {
      return convert(Arrays.asList(items), depth, scalar);
    }
    if (value instanceof Collection<?> items) {
      return items.stream()
          .map(item -> convert(item, depth - 1, scalar))
          .filter(Objects::nonNull)
          .collect(Collectors.toCollection(ArrayList::new));
    }
    if (value instanceof Map<?, ?> fields) {
      var converted = new LinkedHashMap<String, Object>();
      // The store would take "@class" for the name of a type to instantiate.
      fields.forEach(
          (key, field) ->
              converted.compute(
                  String.valueOf(key),
                  (name, none) ->
                      name.equals("@class") ? null : convert(field, depth - 1, scalar)));
      return converted;
    }
    return scalar.apply(value);
  }

  private static Object storableScalar(Object value) {
    if (value instanceof Boolean) {
      return value;
    }
    if (value instanceof Double || value instanceof Float) {
      double number = ((Number) value).doubleValue();
      return Double.isFinite(number) ? number : null;
    }
    if (value instanceof Number number) {
      String digits = number.toString();
      return digits.equals(Integer.toString(number.intValue()))
          ? (Object) number.intValue()
          : digits;
    }
    if (value instanceof GrantedAuthority authority) {
      return authority.getAuthority();
    }
    boolean readsAsText =
        value instanceof CharSequence
            || value instanceof Enum
            || value instanceof UUID
            || value instanceof TemporalAccessor
            || value instanceof URI
            || value instanceof URL;
    return readsAsText ? value.toString() : null;
  }

  private static Object printableScalar(Object value) {
    if (value instanceof java.util.Date date) {
      return date.toInstant().getEpochSecond();
    }
    if (value instanceof Instant time) {
      return time.getEpochSecond();
    }
    return value instanceof Long
        ? value
        : Objects.requireNonNullElse(storableScalar(value), "(" + value.getClass().getName() + ")");
  }
}
