package dev.beandeck.connector.notifications;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The changes of one transaction in a database's log, until its commit has been read. Past a limit,
 * a table's rows give way to one change of the whole table, which bounds the memory.
 *
 * @param <T> a table
 * @param <R> a changed row
 */
public final class TransactionRows<T, R> {
  private static final int MAX_ROWS_PER_TABLE = 1_000;

  /** A null row stands for the whole table. */
  public record Change<T, R>(T table, Operation operation, R row) {}

  private final Map<T, List<Change<T, R>>> byTable = new LinkedHashMap<>();

  /** Whether further rows of this table would be ignored, and so need not be read. */
  public boolean coversWhole(T table) {
    List<Change<T, R>> changes = byTable.get(table);
    return changes != null && changes.get(0).row() == null;
  }

  public void add(T table, Operation operation, R row) {
    if (coversWhole(table)) {
      return;
    }
    List<Change<T, R>> changes = byTable.computeIfAbsent(table, unused -> new ArrayList<>());
    boolean whole = row == null || changes.size() == MAX_ROWS_PER_TABLE;
    if (whole) {
      changes.clear();
    }
    changes.add(new Change<>(table, operation, whole ? null : row));
  }

  public void addWhole(T table, Operation operation) {
    add(table, operation, null);
  }

  /** Returns the changes, and starts on the next transaction. */
  public List<Change<T, R>> take() {
    List<Change<T, R>> changes = byTable.values().stream().flatMap(List::stream).toList();
    byTable.clear();
    return changes;
  }
}
