package dev.beandeck.connector.notifications;

import java.util.List;
import java.util.Map;

/**
 * What one statement did to a table.
 *
 * @param rows the distinct values, from before and after, of the links' columns by their SQL names.
 *     A column that was not reported is absent. No rows stand for the whole table.
 * @param sender the connection or transaction that wrote, or null where the database may have
 *     stored something other than what was sent
 * @param committedNanos the {@link System#nanoTime} of the commit, or null where it is not known
 */
public record RowChange(
    WatchedTable table,
    Operation operation,
    List<Map<String, String>> rows,
    Long sender,
    Long committedNanos) {
  public RowChange(
      WatchedTable table, Operation operation, List<Map<String, String>> rows, Long sender) {
    this(table, operation, rows, sender, null);
  }
}
