package dev.beandeck.connector.notifications;

import java.util.List;
import java.util.Map;

/**
 * What one statement did to a table.
 *
 * @param rows the distinct values, from before and after, of the links' columns by their SQL names.
 *     A column that was not reported is absent. No rows stand for the whole table.
 * @param sender the connection that wrote, or null where the database may have stored something
 *     other than what was sent
 */
public record RowChange(
    WatchedTable table, Operation operation, List<Map<String, String>> rows, Long sender) {}
