package dev.beandeck.connector.mysql;

import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.RowChange;
import dev.beandeck.connector.notifications.TransactionRows;
import dev.beandeck.connector.notifications.WatchedTable;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** What the transaction that is being read does to the watched tables, including its cascades. */
final class Transaction {

  private final TransactionRows<WatchedTable, List<Map<String, String>>> rows =
      new TransactionRows<>();

  void addRow(Schema schema, TableName table, Operation operation, RowEvents.Row row) {
    for (WatchedTable watched : schema.watchedAs(table)) {
      if (!rows.coversWhole(watched)) {
        rows.add(watched, operation, keysOf(schema, watched, row));
      }
    }
    for (Schema.Cascade cascade : schema.cascadesFrom(table)) {
      boolean cascades =
          operation == Operation.DELETE
              ? cascade.onDelete()
              : operation == Operation.UPDATE
                  && cascade.onUpdate()
                  && schema
                      .column(table, cascade.parentColumn())
                      .map(key -> changes(row, key))
                      .orElse(true);
      if (cascades) {
        addWhole(schema.reachedFrom(cascade.child()), operation);
      }
    }
  }

  void addWhole(Collection<WatchedTable> tables, Operation operation) {
    tables.forEach(table -> rows.addWhole(table, operation));
  }

  /** Returns the changes, and starts on the next transaction. The time may be null. */
  List<RowChange> take(Long committedNanos) {
    return rows.take().stream()
        .map(
            change ->
                new RowChange(
                    change.table(),
                    change.operation(),
                    Objects.requireNonNullElse(change.row(), List.of()),
                    null,
                    committedNanos))
        .toList();
  }

  private static boolean changes(RowEvents.Row update, Column column) {
    Map<Integer, Object> before = update.images().get(0).cells();
    Map<Integer, Object> after = update.images().get(1).cells();
    return after.containsKey(column.index())
        && !(before.containsKey(column.index())
            && Objects.deepEquals(before.get(column.index()), after.get(column.index())));
  }

  /** What a minimal image leaves out of the row after an update has not changed. */
  private static List<Map<String, String>> keysOf(
      Schema schema, WatchedTable table, RowEvents.Row row) {
    Map<Integer, Object> cells = new HashMap<>();
    Set<Map<String, String>> distinct = new LinkedHashSet<>();
    for (RowEvents.Image image : row.images()) {
      cells.putAll(image.cells());
      Map<String, String> keys = new HashMap<>();
      for (String name : table.sqlColumns()) {
        schema
            .column(schema.nameOf(table), name)
            .filter(column -> cells.containsKey(column.index()))
            .ifPresent(column -> put(keys, name, column, cells.get(column.index())));
      }
      distinct.add(keys);
    }
    return List.copyOf(distinct);
  }

  private static void put(Map<String, String> keys, String name, Column column, Object value) {
    if (value == null) {
      keys.put(name, null);
    } else {
      column.textOf(value).ifPresent(text -> keys.put(name, text));
    }
  }
}
