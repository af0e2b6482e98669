package dev.beandeck.connector.mysql;

import dev.beandeck.connector.jdbc.Jdbc;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;

/**
 * Where a server's binary log ends.
 *
 * @param logged the only databases that are logged, or empty for all
 */
record LogStatus(
    long serverId,
    String file,
    long offset,
    boolean checksums,
    List<String> logged,
    List<String> ignored) {

  static LogStatus read(Connection connection) throws SQLException {
    String[] server =
        Jdbc.text(
                connection,
                "select concat_ws(' ', @@server_id, @@global.binlog_checksum, version())")
            .split(" ", 3);
    boolean hasOldName = server[2].contains("MariaDB") || server[2].matches("(5\\.|8\\.[01]\\.).*");
    return Jdbc.select(
            connection,
            hasOldName ? "show master status" : "show binary log status",
            row ->
                new LogStatus(
                    Long.parseLong(server[0]),
                    row.getString(1),
                    row.getLong(2),
                    !server[1].equals("NONE"),
                    namesIn(row.getString(3)),
                    namesIn(row.getString(4))))
        .stream()
        .findAny()
        .orElseThrow(() -> new SQLException("The server keeps no binary log"));
  }

  /** Orders places in the log. Its files are numbered, and an offset has 32 bits. */
  static long position(String file, long offset) {
    return (Long.parseLong(file.substring(file.lastIndexOf('.') + 1)) << 32) + offset;
  }

  long position() {
    return position(file, offset);
  }

  boolean logs(String database) {
    return logged.isEmpty() ? !ignored.contains(database) : logged.contains(database);
  }

  private static List<String> namesIn(String list) {
    return list == null || list.isEmpty()
        ? List.of()
        : List.of(list.toLowerCase(Locale.ROOT).split(",", -1));
  }
}
