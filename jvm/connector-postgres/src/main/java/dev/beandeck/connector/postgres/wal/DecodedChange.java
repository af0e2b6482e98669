package dev.beandeck.connector.postgres.wal;

import dev.beandeck.connector.notifications.Operation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Reads a change as {@code test_decoding} prints it: {@code table public.book: UPDATE: id[bigint]:1
 * title[text]:'Emma'}. Unlike {@code pgoutput}, that plug-in needs no publication, which would be
 * left in the database and would make writes fail on a table without a primary key.
 */
final class DecodedChange {

  static final String START = "table ";

  private static final String OLD_ROW = " old-key:";
  private static final String NEW_ROW = " new-tuple:";

  private final String line;
  private final List<String> tables = new ArrayList<>();
  private final Operation operation;
  private int at = START.length();

  /** Reads no further than the operation. */
  DecodedChange(String line) {
    this.line = line;
    do {
      tables.add(readUntil(":", ","));
    } while (skip(", "));
    skip(": ");
    operation = Operation.valueOf(readUntil(":"));
    skip(":");
  }

  /** With their schemas, quoted where necessary. Only a truncation names several. */
  List<String> tables() {
    return tables;
  }

  Operation operation() {
    return operation;
  }

  /**
   * The row before an update. It is logged only if its key changed, or the replica identity is
   * full.
   */
  Optional<Map<String, String>> readOldRow(Set<String> wanted) {
    return skip(OLD_ROW) ? Optional.of(readRow(wanted)) : Optional.empty();
  }

  /** A column that is absent was not logged. In an old row, that includes those that are null. */
  Map<String, String> readRow(Set<String> wanted) {
    Map<String, String> row = new HashMap<>();
    if (skip(" (no-tuple-data)")) {
      return row;
    }
    while (!skip(NEW_ROW) && skip(" ")) {
      String column = unquote(readUntil("["), '"');
      skipUntil("]:");
      skip("]:");
      int start = at;
      skipUntil(" ");
      if (wanted.contains(column)) {
        put(row, column, line.substring(start, at));
      }
    }
    return row;
  }

  private static void put(Map<String, String> row, String column, String value) {
    if (!value.equals("unchanged-toast-datum")) {
      row.put(column, value.equals("null") ? null : unquote(value, '\''));
    }
  }

  private boolean skip(String expected) {
    boolean found = line.startsWith(expected, at);
    at += found ? expected.length() : 0;
    return found;
  }

  private String readUntil(String... ends) {
    int start = at;
    skipUntil(ends);
    return line.substring(start, at);
  }

  /** Passes over quoted text. A doubled quote reads as two quoted texts in a row. */
  private void skipUntil(String... ends) {
    while (at < line.length() && !isAtAny(ends)) {
      char next = line.charAt(at);
      int last = next == '"' || next == '\'' ? line.indexOf(next, at + 1) : at;
      at = last < 0 ? line.length() : last + 1;
    }
  }

  private boolean isAtAny(String... texts) {
    for (String text : texts) {
      if (line.startsWith(text, at)) {
        return true;
      }
    }
    return false;
  }

  private static String unquote(String text, char quote) {
    String mark = String.valueOf(quote);
    return text.startsWith(mark)
        ? text.substring(1, text.length() - 1).replace(mark + mark, mark)
        : text;
  }
}
