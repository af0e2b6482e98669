package dev.beandeck.connector;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Masks passwords, tokens and keys in settings. When in doubt, it masks too much. */
public final class Secrets {

  private static final String MASK = "***";
  private static final String WORDS = "pass|pwd|secret|token|credential|key";
  private static final Pattern SECRET_NAME = Pattern.compile("(?i)" + WORDS);

  /** The first group of each is a secret. */
  private static final List<Pattern> WITHIN_TEXT =
      Stream.of(
              "//[^/:]*:(.*)@",
              "oracle:\\w+:[^/@]*/(.*)@",
              "[?&][\\w.-]*(?:WORDS)[\\w.-]*=([^&]*)",
              "(?<![?&\\w.-])[\\w.-]*(?:WORDS)[\\w.-]*\\s*=\\s*(\\{.*\\}|\".*\"|'.*'|[^;]*)")
          .map(form -> Pattern.compile("(?is)" + form.replace("WORDS", WORDS)))
          .toList();

  private Secrets() {}

  public static Map<String, String> maskProperties(Map<?, ?> properties) {
    Map<String, String> masked = new TreeMap<>();
    properties.forEach(
        (name, value) ->
            masked.put(String.valueOf(name), maskProperty(String.valueOf(name), textOf(value))));
    return masked;
  }

  /** Any other object is shown as its class: the text of a data source may hold its password. */
  public static String textOf(Object value) {
    boolean plain =
        value == null
            || value instanceof String
            || value instanceof Number
            || value instanceof Boolean
            || value instanceof Enum;
    return plain ? String.valueOf(value) : value.getClass().getName();
  }

  public static String maskProperty(String name, String value) {
    return SECRET_NAME.matcher(name).find() ? MASK : maskWithin(value);
  }

  /**
   * Every form is looked for in the original text. Masking one after another would let a password
   * that looks like two forms be cut in half by the first.
   */
  public static String maskWithin(String text) {
    var secret = new BitSet();
    for (Pattern form : WITHIN_TEXT) {
      form.matcher(text).results().forEach(found -> secret.set(found.start(1), found.end(1)));
    }
    var masked = new StringBuilder();
    int shown = 0;
    for (int from = secret.nextSetBit(0); from >= 0; from = secret.nextSetBit(shown)) {
      masked.append(text, shown, from).append(MASK);
      shown = secret.nextClearBit(from);
    }
    return masked.append(text, shown, text.length()).toString();
  }
}
