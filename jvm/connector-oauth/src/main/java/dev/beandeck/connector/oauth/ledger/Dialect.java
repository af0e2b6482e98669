package dev.beandeck.connector.oauth.ledger;

import dev.beandeck.connector.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The databases that can hold the ledger. */
enum Dialect {
  POSTGRES(" COLLATE \"C\"", ""),
  H2("", ""),
  MYSQL("", "utf8mb4_0900_bin"),
  MARIADB("", "utf8mb4_nopad_bin");

  private static final Pattern ARRAY_COMPARISON = Pattern.compile("= ANY\\($");

  /** Only in byte order does a plain index serve a search by the start of a text. */
  final String columnCollation;

  /** The default would take names that differ in case, accents or trailing spaces as equal. */
  final String tableCollation;

  Dialect(String columnCollation, String tableCollation) {
    this.columnCollation = columnCollation;
    this.tableCollation = tableCollation;
  }

  /** The product is its name and version, as MySQL's driver names MariaDB only in the version. */
  static Dialect of(String product) {
    if (product.contains("MariaDB")) {
      return MARIADB;
    }
    return switch (product.split(" ", -1)[0]) {
      case "PostgreSQL" -> POSTGRES;
      case "H2" -> H2;
      case "MySQL" -> MYSQL;
      default ->
          throw new Refusal(
              "the ledger runs on PostgreSQL, MySQL, MariaDB and H2, and this is " + product);
    };
  }

  boolean isMysqlFamily() {
    return this == MYSQL || this == MARIADB;
  }

  /** The ledger's statements use PostgreSQL's {@code ILIKE ?} and {@code = ANY(?)}. */
  Sql.Statement translate(Sql.Statement statement) {
    if (!isMysqlFamily()
        || !(statement.sql().contains("ILIKE") || statement.sql().contains("ANY("))) {
      return statement;
    }
    String[] parts =
        statement.sql().replaceAll("(\\w+) ILIKE \\?", "lower($1) LIKE lower(?)").split("\\?", -1);
    var sql = new StringBuilder();
    List<Object> arguments = new ArrayList<>();
    for (int index = 0; index < statement.arguments().size(); index++) {
      Object argument = statement.arguments().get(index);
      if (argument instanceof String[] values) {
        sql.append(ARRAY_COMPARISON.matcher(parts[index]).replaceFirst("IN ("))
            .append(values.length == 0 ? "NULL" : "?" + ", ?".repeat(values.length - 1));
        arguments.addAll(List.of(values));
      } else {
        sql.append(parts[index]).append('?');
        arguments.add(argument);
      }
    }
    return new Sql.Statement(sql.append(parts[parts.length - 1]).toString(), arguments);
  }
}
