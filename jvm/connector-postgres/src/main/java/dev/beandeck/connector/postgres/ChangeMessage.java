package dev.beandeck.connector.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.RowChange;
import dev.beandeck.connector.notifications.WatchedTable;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A change, as the trigger function and the reader of the log send it. Without rows it stands for
 * the whole table.
 */
record ChangeMessage(
    Operation operation, long tableOid, long sender, List<Map<String, String>> rows) {

  private static final Pattern PAYLOAD =
      Pattern.compile(
          "(INSERT|UPDATE|DELETE|TRUNCATE):(\\d{1,10})[^\n]*(?:\n(.*))?", Pattern.DOTALL);

  /** Empty for anything else, since every user of the database may send on the channel. */
  static Optional<ChangeMessage> parse(String payload, long sender) {
    Matcher parts = PAYLOAD.matcher(payload);
    if (!parts.matches()) {
      return Optional.empty();
    }
    return Optional.of(
        new ChangeMessage(
            Operation.valueOf(parts.group(1)),
            Long.parseLong(parts.group(2)),
            sender,
            rowsOf(parts.group(3))));
  }

  RowChange toChangeOf(TableHierarchy hierarchy, Long committedNanos) {
    WatchedTable table = hierarchy.table();
    return new RowChange(
        table,
        operation,
        rows.stream().map(row -> bySqlName(table, row)).distinct().toList(),
        hierarchy.rewritesRows() ? null : sender,
        committedNanos);
  }

  private static Map<String, String> bySqlName(WatchedTable table, Map<String, String> row) {
    Map<String, String> values = new HashMap<>();
    table.sqlColumns().stream()
        .filter(column -> row.containsKey(Sql.catalogName(column)))
        .forEach(column -> values.put(column, row.get(Sql.catalogName(column))));
    return values;
  }

  private static List<Map<String, String>> rowsOf(String lines) {
    try {
      return lines == null
          ? List.of()
          : Arrays.stream(lines.split("\n", -1)).map(ChangeMessage::rowOf).toList();
    } catch (IllegalArgumentException malformed) {
      return List.of();
    }
  }

  /** A column without an equals sign is null. */
  private static Map<String, String> rowOf(String line) {
    Map<String, String> row = new HashMap<>();
    for (String pair : line.split("&", -1)) {
      String[] sides = pair.split("=", 2);
      row.put(
          URLDecoder.decode(sides[0], UTF_8),
          sides.length == 1 ? null : URLDecoder.decode(sides[1], UTF_8));
    }
    return row;
  }
}
