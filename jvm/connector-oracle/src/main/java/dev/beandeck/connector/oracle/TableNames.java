package dev.beandeck.connector.oracle;

import java.util.Locale;

/** Oracle reports {@code SHOP.PRODUCT} for what a mapping may call {@code product}. */
final class TableNames {
  private TableNames() {}

  /** When in doubt it matches, which at worst invalidates too much. */
  static boolean match(String mapped, String reported) {
    String wanted = plain(mapped);
    String given = plain(reported);
    return given.equals(wanted) || given.endsWith("." + wanted) || wanted.endsWith("." + given);
  }

  private static String plain(String name) {
    return name.replace("\"", "").toUpperCase(Locale.ROOT);
  }
}
