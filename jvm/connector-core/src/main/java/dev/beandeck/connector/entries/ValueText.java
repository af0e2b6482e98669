package dev.beandeck.connector.entries;

/** A column's value as a person is shown it. */
public final class ValueText {

  private static final int MAX_LENGTH = 500;

  private ValueText() {}

  /** Null for null. */
  public static String of(Object value) {
    if (value == null) {
      return null;
    }
    if (value instanceof byte[] bytes) {
      return bytes.length + " bytes";
    }
    String text =
        value instanceof char[] characters ? new String(characters) : IdValues.toText(value);
    return text.length() > MAX_LENGTH
        ? text.substring(0, MAX_LENGTH) + "… (" + text.length() + " characters)"
        : text;
  }
}
