package dev.beandeck.connector.mysql;

import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.jdbc.TimeLimitedConnection;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a server lacks for its binary log to be read.
 *
 * @param user the account that would read the log, quoted for SQL, or null
 * @param sql with which a DBA removes the obstacles
 */
record BinlogRequirements(List<Fault> obstacles, String user, String sql) {

  /** MariaDB takes these names too, and shows the second as BINLOG MONITOR. */
  private static final String PRIVILEGES = "REPLICATION SLAVE, REPLICATION CLIENT";

  private static final List<Pattern> GRANTS =
      Stream.of("REPLICATION SLAVE", "REPLICATION CLIENT|BINLOG MONITOR")
          .map(
              names ->
                  Pattern.compile(
                      "GRANT (.*, )?(ALL PRIVILEGES|" + names + ")(, .*)? ON \\*\\.\\* .*"))
          .toList();

  static BinlogRequirements check(Connection application, Optional<Login> login)
      throws SQLException {
    List<Fault> obstacles = new ArrayList<>();
    var sql = new StringBuilder();
    if (Jdbc.text(application, "select @@global.log_bin + 0").equals("0")) {
      obstacles.add(Fault.of(Code.SETTING_WRONG, "log_bin", "OFF"));
      sql.append(
          "-- Add log_bin to the [mysqld] section of the server's configuration, and restart it.\n");
    }
    String format = Jdbc.text(application, "select @@global.binlog_format");
    if (!format.equals("ROW")) {
      obstacles.add(Fault.of(Code.SETTING_WRONG, "binlog_format", format));
      sql.append(
          "set global binlog_format = 'ROW'; -- set it in the server's configuration as well\n");
    }
    if (login.isEmpty()) {
      obstacles.add(Fault.of(Code.LOGIN_UNKNOWN));
      return new BinlogRequirements(obstacles, null, sql.toString());
    }
    try (TimeLimitedConnection reader = ServerAddress.withoutDatabase(login.get()).open()) {
      String account = quoted(Jdbc.text(reader.connection(), "select current_user()"));
      List<String> grants =
          Jdbc.select(reader.connection(), "show grants", row -> row.getString(1));
      if (!GRANTS.stream()
          .allMatch(needed -> grants.stream().anyMatch(needed.asMatchPredicate()))) {
        obstacles.add(Fault.of(Code.REPLICATION_DENIED, account, PRIVILEGES));
        sql.append(
            "grant " + PRIVILEGES.toLowerCase(Locale.ROOT) + " on *.* to " + account + ";\n");
      }
      return new BinlogRequirements(obstacles, account, sql.toString());
    } catch (SQLException | CompletionException refused) {
      obstacles.add(Fault.causedBy(Code.READER_FAILED, null, refused));
      return new BinlogRequirements(obstacles, null, sql.toString());
    }
  }

  private static String quoted(String account) {
    String escaped = account.replace("`", "``");
    int at = escaped.lastIndexOf('@');
    return "`" + escaped.substring(0, at) + "`@`" + escaped.substring(at + 1) + "`";
  }
}
