package dev.beandeck.connector.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** PostgreSQL's rules for quoting, and the SQL that is kept in files. */
final class Sql {

  private Sql() {}

  /** Reads the same whatever standard_conforming_strings says. */
  static String literal(String text) {
    return (text.contains("\\") ? "E'" : "'") + text.replace("\\", "\\\\").replace("'", "''") + "'";
  }

  /** A column's name as the catalog has it. PostgreSQL folds only ASCII letters. */
  static String catalogName(String sqlName) {
    if (sqlName.length() > 1 && sqlName.startsWith("\"") && sqlName.endsWith("\"")) {
      return sqlName.substring(1, sqlName.length() - 1).replace("\"\"", "\"");
    }
    var folded = new StringBuilder();
    sqlName.chars().forEach(c -> folded.append((char) (c < 128 ? Character.toLowerCase(c) : c)));
    return folded.toString();
  }

  static String resource(String name) {
    try (InputStream text = Sql.class.getResourceAsStream(name)) {
      return new String(text.readAllBytes(), UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
