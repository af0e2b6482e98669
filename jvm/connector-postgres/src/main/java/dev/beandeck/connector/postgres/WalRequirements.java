package dev.beandeck.connector.postgres;

import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.postgres.wal.WalReader;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What a server lacks for logical decoding.
 *
 * @param user the one who would read the log, quoted for SQL, or null
 * @param sql with which a DBA removes the obstacles
 */
record WalRequirements(List<Fault> obstacles, String user, String sql) {

  /** Managed services grant replication through a role of their own. */
  private static final String SERVER =
      """
      select current_setting('wal_level') as wal_level, quote_ident(given.name) as name,
        current_setting('synchronous_standby_names') as standbys,
        current_setting('max_replication_slots')::int as max_slots,
        current_setting('max_wal_senders')::int as max_senders,
        (select count(*) from pg_replication_slots where slot_name <> %1$s) as slots,
        (select count(*) from pg_stat_replication
          where pid not in (select active_pid from pg_replication_slots where slot_name = %1$s and active)) as senders,
        exists (
          select from pg_roles r where rolname = given.name and (rolsuper or rolreplication or exists (
            select from pg_roles m where m.rolname = 'rds_replication' and pg_has_role(r.oid, m.oid, 'member')))
        ) as may_replicate
      from (select ?::text as name) given
      """
          .formatted(WalReader.SLOT_NAME);

  private static final String AFTER_RESTART = " -- takes effect when the server restarts\n";
  private static final int SPARE = 5;

  static WalRequirements check(Connection connection, Optional<Login> login) throws SQLException {
    return Jdbc.select(connection, SERVER, WalRequirements::of, login.map(Login::user).orElse(null))
        .get(0);
  }

  private static WalRequirements of(ResultSet server) throws SQLException {
    List<Fault> obstacles = new ArrayList<>();
    var sql = new StringBuilder();
    if (!server.getString("wal_level").equals("logical")) {
      obstacles.add(Fault.of(Code.SETTING_WRONG, "wal_level", server.getString("wal_level")));
      sql.append("alter system set wal_level = logical;" + AFTER_RESTART);
    }
    for (String kind : List.of("slots", "senders")) {
      String setting = kind.equals("slots") ? "max_replication_slots" : "max_wal_senders";
      int limit = server.getInt("max_" + kind);
      if (server.getInt(kind) >= limit) {
        obstacles.add(Fault.of(Code.SETTING_WRONG, setting, String.valueOf(limit)));
        sql.append("alter system set " + setting + " = " + (limit + SPARE) + ";" + AFTER_RESTART);
      }
    }
    // The reader would count as a synchronous standby, and commits would wait for it and not for a
    // real one.
    if (server.getString("standbys").contains("*")) {
      obstacles.add(
          Fault.of(Code.SETTING_WRONG, "synchronous_standby_names", server.getString("standbys")));
    }
    String user = server.getString("name");
    if (user == null) {
      obstacles.add(Fault.of(Code.LOGIN_UNKNOWN));
    } else if (!server.getBoolean("may_replicate")) {
      obstacles.add(Fault.of(Code.REPLICATION_DENIED, user, "REPLICATION"));
      sql.append("alter role " + user + " replication;\n");
    }
    return new WalRequirements(obstacles, user, sql.toString());
  }
}
