package dev.beandeck.connector.mysql;

import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.WatchedTable;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The watched tables, and the tables from which a foreign key cascades to them. */
final class Schema {

  private static final String COLUMNS =
      """
      select c.table_name, column_name, ordinal_position, column_type, character_set_name, table_type
      from information_schema.columns c join information_schema.tables t
        on t.table_schema = ? and binary t.table_name = binary c.table_name
      where c.table_schema = ?
      """;

  private static final String CASCADES =
      """
      select k.table_name, k.referenced_table_schema, k.referenced_table_name, k.referenced_column_name,
        delete_rule not in ('RESTRICT', 'NO ACTION'), update_rule not in ('RESTRICT', 'NO ACTION')
      from information_schema.referential_constraints r join information_schema.key_column_usage k
        on k.table_schema = ? and k.constraint_name = r.constraint_name and k.table_name = r.table_name
      where r.constraint_schema = ? and k.referenced_table_name is not null
        and not (delete_rule in ('RESTRICT', 'NO ACTION') and update_rule in ('RESTRICT', 'NO ACTION'))
      """;

  /**
   * One column of a foreign key whose child changes with its parent. The log does not have those
   * changes.
   */
  record Cascade(TableName child, String parentColumn, boolean onDelete, boolean onUpdate) {}

  private final Map<WatchedTable, TableName> names = new LinkedHashMap<>();
  private final Map<TableName, List<WatchedTable>> watched = new HashMap<>();
  private final Map<TableName, Map<String, Column>> columns = new HashMap<>();
  private final Map<TableName, List<Cascade>> cascadesByParent = new HashMap<>();
  private final Map<TableName, Set<WatchedTable>> reached = new HashMap<>();
  private final Set<TableName> views = new HashSet<>();

  private Schema() {}

  static Schema read(Connection connection, List<WatchedTable> tables) throws SQLException {
    var schema = new Schema();
    String current = Jdbc.text(connection, "select coalesce(database(), '')");
    Deque<String> databases = new ArrayDeque<>();
    for (WatchedTable table : tables) {
      List<String> parts = TableName.partsOf(table.sqlName());
      String database = parts.size() == 1 ? current : parts.get(parts.size() - 2);
      var name = new TableName(database, parts.get(parts.size() - 1));
      schema.names.put(table, name);
      schema.watched.computeIfAbsent(name, unused -> new ArrayList<>()).add(table);
      databases.add(database);
    }
    Set<String> seen = new HashSet<>();
    for (String database = databases.poll(); database != null; database = databases.poll()) {
      if (seen.add(database)) {
        schema.readColumns(connection, database);
        databases.addAll(schema.readCascades(connection, database));
      }
    }
    schema.forgetUnrelated();
    return schema;
  }

  /** Whether a change to this table can make an entry stale. */
  boolean matters(TableName table) {
    return reached.containsKey(table);
  }

  Set<TableName> tablesThatMatter() {
    return reached.keySet();
  }

  TableName nameOf(WatchedTable table) {
    return names.get(table);
  }

  List<WatchedTable> watchedAs(TableName table) {
    return watched.getOrDefault(table, List.of());
  }

  /** The watched tables among this one and all that it cascades to, in any number of steps. */
  Set<WatchedTable> reachedFrom(TableName table) {
    return reached.getOrDefault(table, Set.of());
  }

  List<Cascade> cascadesFrom(TableName parent) {
    return cascadesByParent.getOrDefault(parent, List.of());
  }

  int columnCount(TableName table) {
    return columns.getOrDefault(table, Map.of()).size();
  }

  Optional<Column> column(TableName table, String sqlName) {
    String name = TableName.partsOf(sqlName).get(0).toLowerCase(Locale.ROOT);
    return Optional.ofNullable(columns.getOrDefault(table, Map.of()).get(name));
  }

  /** Empty if its changes can be read. */
  List<Fault> faultsOf(WatchedTable table) {
    TableName name = names.get(table);
    if (!columns.containsKey(name)) {
      return List.of(Fault.of(Code.TABLE_MISSING, table.sqlName(), null));
    }
    return views.contains(name)
        ? List.of(Fault.of(Code.NOT_A_TABLE, name.toString(), null))
        : List.of();
  }

  /** Without one of its columns a change still arrives, but for the whole table. */
  List<Fault> warningsOf(WatchedTable table) {
    TableName name = names.get(table);
    return table.sqlColumns().stream()
        .filter(column -> column(name, column).isEmpty())
        .map(column -> Fault.of(Code.COLUMN_MISSING, name.toString(), column))
        .toList();
  }

  private void readColumns(Connection connection, String database) throws SQLException {
    Jdbc.select(
        connection,
        COLUMNS,
        row -> {
          var table = new TableName(database, row.getString(1));
          var column =
              new Column(
                  row.getString(2).toLowerCase(Locale.ROOT),
                  row.getInt(3) - 1,
                  row.getString(4),
                  row.getString(5));
          if (row.getString(6).contains("VIEW")) {
            views.add(table);
          }
          return columns
              .computeIfAbsent(table, unused -> new HashMap<>())
              .put(column.name(), column);
        },
        database,
        database);
  }

  /** Returns the databases of the parents. */
  private List<String> readCascades(Connection connection, String database) throws SQLException {
    return Jdbc.select(
        connection,
        CASCADES,
        row -> {
          var cascade =
              new Cascade(
                  new TableName(database, row.getString(1)),
                  row.getString(4),
                  row.getBoolean(5),
                  row.getBoolean(6));
          cascadesByParent
              .computeIfAbsent(
                  new TableName(row.getString(2), row.getString(3)), unused -> new ArrayList<>())
              .add(cascade);
          return row.getString(2);
        },
        database,
        database);
  }

  private void forgetUnrelated() {
    Stream.concat(watched.keySet().stream(), cascadesByParent.keySet().stream())
        .forEach(table -> reached.put(table, findReached(table)));
    reached.values().removeIf(Set::isEmpty);
    columns.keySet().retainAll(reached.keySet());
  }

  private Set<WatchedTable> findReached(TableName start) {
    Set<WatchedTable> found = new LinkedHashSet<>();
    Set<TableName> seen = new HashSet<>();
    Deque<TableName> open = new ArrayDeque<>(List.of(start));
    for (TableName table = open.poll(); table != null; table = open.poll()) {
      if (seen.add(table)) {
        found.addAll(watchedAs(table));
        cascadesFrom(table).forEach(cascade -> open.add(cascade.child()));
      }
    }
    return found;
  }
}
