package dev.beandeck.connector;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The form-encoded options of an operation, such as {@code type=SOFT&size=500}. One text, rather
 * than an argument for each, lets an operation gain options without changing its signature. Every
 * method throws a {@link Refusal} for input it cannot accept.
 */
public final class Options {

  private final Map<String, String> values;

  private Options(Map<String, String> values) {
    this.values = values;
  }

  public static Options parse(String encoded, String... knownKeys) {
    List<String> known = List.of(knownKeys);
    Map<String, String> values = new HashMap<>();
    if (encoded == null || encoded.isEmpty()) {
      return new Options(values);
    }
    for (String pair : encoded.split("&", -1)) {
      int equals = pair.indexOf('=');
      if (equals < 0) {
        throw new Refusal("Options are written key=value, but got \"" + pair + "\".");
      }
      String key = decode(pair.substring(0, equals));
      if (!known.contains(key)) {
        throw new Refusal(
            "Unknown option \"" + key + "\". The options are " + String.join(", ", known) + ".");
      }
      if (values.put(key, decode(pair.substring(equals + 1))) != null) {
        throw new Refusal("The option " + key + " is given twice.");
      }
    }
    return new Options(values);
  }

  /** Reads form-encoded values that are joined by {@code &}. */
  public static List<String> parseList(String encoded) {
    if (encoded == null || encoded.isEmpty()) {
      throw new Refusal("Give at least one value.");
    }
    return Arrays.stream(encoded.split("&", -1)).map(Options::decode).distinct().toList();
  }

  public boolean isEmpty() {
    return values.isEmpty();
  }

  public Optional<String> text(String key) {
    return Optional.ofNullable(values.get(key));
  }

  /** A whole number from {@code min} to {@code max}, both included. */
  public Optional<Long> number(String key, long min, long max) {
    return text(key).map(text -> wholeNumber(key, text, min, max));
  }

  public Optional<Integer> integer(String key, int min, int max) {
    return number(key, min, max).map(Long::intValue);
  }

  public Optional<String> oneOf(String key, List<String> choices) {
    Optional<String> choice = text(key);
    if (choice.isPresent() && !choices.contains(choice.get())) {
      throw mustBe(key, "one of " + String.join(", ", choices), choice.get());
    }
    return choice;
  }

  public Optional<Boolean> bool(String key) {
    return oneOf(key, List.of("true", "false")).map(Boolean::parseBoolean);
  }

  /** False unless given as {@code true}. */
  public boolean flag(String key) {
    return bool(key).orElse(false);
  }

  private static long wholeNumber(String key, String text, long min, long max) {
    String expected = "a whole number from " + min + " to " + max;
    long number;
    try {
      number = Long.parseLong(text);
    } catch (NumberFormatException notANumber) {
      throw mustBe(key, expected, text);
    }
    if (number < min || number > max) {
      throw mustBe(key, expected, text);
    }
    return number;
  }

  private static Refusal mustBe(String key, String expected, String given) {
    return new Refusal("The option " + key + " must be " + expected + ", not \"" + given + "\".");
  }

  private static String decode(String text) {
    try {
      return URLDecoder.decode(text, UTF_8);
    } catch (IllegalArgumentException malformed) {
      throw new Refusal("\"" + text + "\" is not form-encoded: write a percent sign as %25.");
    }
  }
}
