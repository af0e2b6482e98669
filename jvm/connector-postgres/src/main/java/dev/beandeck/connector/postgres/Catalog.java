package dev.beandeck.connector.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.notifications.WatchedTable;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads the state of the watched tables and their triggers. Polling the catalog needs no privilege
 * and locks no table, whereas an event trigger needs a superuser.
 */
final class Catalog {

  private static final String RELATIONS = Sql.resource("relations.sql");
  private static final String EXPECTED_BODY = withoutSpace(TriggerSql.FUNCTION_BODY);

  private static final String FUNCTIONS =
      """
      select quote_ident(nspname), p.oid, prosrc, pg_has_role(proowner, 'usage'),
        has_function_privilege(p.oid, 'execute'), p.xmin::text
      from pg_proc p join pg_namespace n on n.oid = pronamespace
      where proname = 'beandeck_notify' and pronargs = 0
      """;

  private static final String TRIGGERS =
      """
      select tgrelid, tgname, tgenabled in ('O', 'A'), tgtype,
        coalesce(' referencing' || nullif(
          concat(' old table as ' || tgoldtable, ' new table as ' || tgnewtable), ''), ''),
        tgqual is not null, tgfoid, tgargs, xmin::text
      from pg_trigger where starts_with(tgname, 'beandeck_')
      """;

  private Catalog() {}

  static String currentUser(Connection connection) throws SQLException {
    return Jdbc.text(connection, "select quote_ident(current_user)");
  }

  /** The connection is not in auto-commit. */
  static List<TableHierarchy> read(
      Connection connection, List<WatchedTable> tables, boolean tenantSchemas) throws SQLException {
    // The planner overrates recursive queries, and would spend longer compiling than running.
    Jdbc.execute(connection, "set local jit = off");
    Map<String, Relation.Function> functions = new HashMap<>();
    Jdbc.select(connection, FUNCTIONS, row -> functions.put(row.getString(1), function(row)));
    Map<Long, Map<String, Relation.Trigger>> triggers = new HashMap<>();
    Jdbc.select(
        connection,
        TRIGGERS,
        row ->
            triggers
                .computeIfAbsent(row.getLong(1), oid -> new HashMap<>())
                .put(row.getString(2), trigger(row)));

    List<TableHierarchy> hierarchies =
        tables.stream().map(table -> new TableHierarchy(table, new ArrayList<>())).toList();
    Object[] names = tables.stream().map(WatchedTable::sqlName).toArray();
    Jdbc.select(
        connection,
        RELATIONS,
        row ->
            hierarchies
                .get(row.getInt("place") - 1)
                .members()
                .add(relation(row, functions, triggers)),
        connection.createArrayOf("text", names),
        tenantSchemas);
    return hierarchies;
  }

  private static Relation relation(
      ResultSet row,
      Map<String, Relation.Function> functions,
      Map<Long, Map<String, Relation.Trigger>> triggers)
      throws SQLException {
    return new Relation(
        row.getLong("oid"),
        row.getString("name"),
        row.getString("schema"),
        row.getBoolean("is_table"),
        new Relation.Rights(
            row.getBoolean("owned"),
            row.getBoolean("may_trigger"),
            row.getBoolean("may_use_schema"),
            row.getBoolean("may_create")),
        List.of((String[]) row.getArray("columns").getArray()),
        row.getString("shape"),
        row.getBoolean("rewrites_rows"),
        new Relation.Logging(
            row.getBoolean("logged"),
            row.getBoolean("holds_rows"),
            List.of((String[]) row.getArray("identity_columns").getArray()),
            row.getString("version")),
        functions.get(row.getString("schema")),
        triggers.getOrDefault(row.getLong("oid"), Map.of()));
  }

  private static Relation.Function function(ResultSet row) throws SQLException {
    return new Relation.Function(
        row.getLong(2),
        withoutSpace(row.getString(3)).equals(EXPECTED_BODY),
        row.getBoolean(4),
        row.getBoolean(5),
        row.getString(6));
  }

  private static Relation.Trigger trigger(ResultSet row) throws SQLException {
    List<String> arguments =
        Arrays.stream(new String(row.getBytes(8), UTF_8).split("\0", -1))
            .filter(argument -> !argument.isEmpty())
            .toList();
    return new Relation.Trigger(
        row.getBoolean(3),
        row.getInt(4),
        row.getString(5),
        row.getBoolean(6),
        row.getLong(7),
        arguments,
        row.getString(9));
  }

  /** A script that went through an editor may have other line ends. */
  private static String withoutSpace(String source) {
    return source.replaceAll("\\s", "");
  }
}
