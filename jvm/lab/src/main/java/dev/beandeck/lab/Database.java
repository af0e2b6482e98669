package dev.beandeck.lab;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Plain SQL, behind the cache's back. */
final class Database {
  private final Host host;

  Database(Host host) {
    this.host = host;
  }

  /** The database outlives a redeployment, and then keeps its rows. */
  void createUnlessPresent() throws SQLException, IOException {
    if (!run("select 1 from information_schema.tables where table_name = 'ACCOUNT'").isEmpty()) {
      return;
    }
    try (var schema = Database.class.getResourceAsStream("/lab.sql")) {
      run(new String(schema.readAllBytes(), StandardCharsets.UTF_8));
    }
  }

  List<Map<String, Object>> run(String sql) throws SQLException {
    try (Connection connection = host.connect();
        Statement statement = connection.createStatement()) {
      return statement.execute(sql)
          ? rowsOf(statement.getResultSet())
          : List.of(Map.of("updated", statement.getUpdateCount()));
    }
  }

  private static List<Map<String, Object>> rowsOf(ResultSet result) throws SQLException {
    var columns = result.getMetaData();
    List<Map<String, Object>> rows = new ArrayList<>();
    while (result.next()) {
      Map<String, Object> row = new LinkedHashMap<>();
      for (int column = 1; column <= columns.getColumnCount(); column++) {
        row.put(columns.getColumnLabel(column).toLowerCase(Locale.ROOT), result.getObject(column));
      }
      rows.add(row);
    }
    return rows;
  }
}
