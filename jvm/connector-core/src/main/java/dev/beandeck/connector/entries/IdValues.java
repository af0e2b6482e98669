package dev.beandeck.connector.entries;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Timestamp;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;

/** The texts of the values that ids are made of, and their order. */
public final class IdValues {

  /** An exponent could otherwise ask for a number of a billion digits. */
  private static final int MAX_SCALE = 1_000;

  private static final Map<Class<?>, Function<String, Object>> PARSERS =
      Map.ofEntries(
          Map.entry(String.class, text -> text),
          Map.entry(Long.class, Long::valueOf),
          Map.entry(Integer.class, Integer::valueOf),
          Map.entry(Short.class, Short::valueOf),
          Map.entry(Byte.class, Byte::valueOf),
          Map.entry(Double.class, Double::valueOf),
          Map.entry(Float.class, Float::valueOf),
          Map.entry(BigInteger.class, BigInteger::new),
          Map.entry(BigDecimal.class, IdValues::parseDecimal),
          Map.entry(Boolean.class, text -> exactly(text, Boolean.valueOf(text))),
          Map.entry(Character.class, text -> exactly(text, text.isEmpty() ? ' ' : text.charAt(0))),
          Map.entry(UUID.class, text -> exactly(text, UUID.fromString(text))),
          Map.entry(byte[].class, HexFormat.of()::parseHex),
          Map.entry(LocalDate.class, LocalDate::parse),
          Map.entry(LocalTime.class, LocalTime::parse),
          Map.entry(LocalDateTime.class, LocalDateTime::parse),
          Map.entry(OffsetDateTime.class, OffsetDateTime::parse),
          Map.entry(Instant.class, Instant::parse),
          Map.entry(java.sql.Date.class, text -> java.sql.Date.valueOf(LocalDate.parse(text))),
          Map.entry(java.sql.Time.class, java.sql.Time::valueOf),
          Map.entry(Timestamp.class, Timestamp::valueOf));

  private IdValues() {}

  public static boolean canParse(Class<?> type) {
    return type != null && (type.isEnum() || PARSERS.containsKey(type));
  }

  /** Empty if the text is no value of the type. */
  public static Optional<Object> parse(String text, Class<?> type) {
    if (type.isEnum()) {
      return Arrays.<Object>stream(type.getEnumConstants())
          .filter(constant -> toText(constant).equals(text))
          .findAny();
    }
    try {
      return Optional.of(PARSERS.get(type).apply(text));
    } catch (IllegalArgumentException | DateTimeException malformed) {
      return Optional.empty();
    }
  }

  public static String toText(Object value) {
    if (value instanceof BigDecimal number) {
      return number.toPlainString();
    } else if (value instanceof Enum<?> constant) {
      return constant.name();
    } else if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    }
    return String.valueOf(value);
  }

  /** Compares part by part. Numbers go by size, also within a text: "a2" is before "a10". */
  public static int compare(List<Object> left, List<Object> right) {
    int order = 0;
    for (int part = 0; order == 0 && part < left.size(); part++) {
      order = compareValues(left.get(part), right.get(part));
    }
    return order;
  }

  @SuppressWarnings("unchecked")
  private static int compareValues(Object left, Object right) {
    if (left instanceof Number && left.getClass().isInstance(right)) {
      return ((Comparable<Object>) left).compareTo(right);
    }
    return left instanceof UUID
        ? toText(left).compareTo(toText(right))
        : compareTexts(toText(left), toText(right));
  }

  private static int compareTexts(String left, String right) {
    int at = 0;
    while (at < left.length() && at < right.length()) {
      int leftEnd = endOfDigits(left, at);
      int rightEnd = endOfDigits(right, at);
      if (leftEnd > at && rightEnd > at && leftEnd != rightEnd) {
        return leftEnd - rightEnd;
      }
      for (int end = Math.max(at + 1, Math.min(leftEnd, rightEnd)); at < end; at++) {
        if (left.charAt(at) != right.charAt(at)) {
          return left.charAt(at) - right.charAt(at);
        }
      }
    }
    return left.length() - right.length();
  }

  private static int endOfDigits(String text, int from) {
    int end = from;
    while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
      end++;
    }
    return end;
  }

  private static BigDecimal parseDecimal(String text) {
    var number = new BigDecimal(text);
    if (number.scale() > MAX_SCALE || number.scale() < -MAX_SCALE) {
      throw new IllegalArgumentException(text);
    }
    return number;
  }

  /** Some parsers take too much: "1-2-3-4-5" as a UUID, and so one that lost a digit. */
  private static Object exactly(String text, Object value) {
    if (!value.toString().equalsIgnoreCase(text)) {
      throw new IllegalArgumentException(text);
    }
    return value;
  }
}
