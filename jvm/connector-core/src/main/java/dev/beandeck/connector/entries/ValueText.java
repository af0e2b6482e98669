package dev.beandeck.connector.entries;

/** A column's value as a person is shown it. */
public final class ValueText {

  private static final int LONGEST = 500;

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
    return text.length() > LONGEST
        ? text.substring(0, LONGEST) + "… (" + text.length() + " characters)"
        : text;
  }
}
