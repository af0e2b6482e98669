package dev.beandeck.connector.mysql;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * In lower case, because servers differ on whether case matters. Mixing two tables up only
 * invalidates more.
 */
record TableName(String database, String table) {

  private static final Pattern PART = Pattern.compile("`([^`]*)`|\"([^\"]*)\"|([^.]+)");

  TableName {
    database = database.toLowerCase(Locale.ROOT);
    table = table.toLowerCase(Locale.ROOT);
  }

  /** A name as SQL spells it: the table's own, after its database's if it has one. */
  static List<String> partsOf(String sqlName) {
    return PART.matcher(sqlName)
        .results()
        .map(part -> part.group().replaceAll("^[`\"]|[`\"]$", ""))
        .toList();
  }

  @Override
  public String toString() {
    return database + "." + table;
  }
}
