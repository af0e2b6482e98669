package dev.beandeck.connector.postgres;

import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;

/**
 * Notices a restore or a migration. Triggers that appear in the middle of one make it fail, because
 * it creates the same triggers later, or drops what they depend on.
 */
final class SchemaChanges {

  /** Only a session's name, transaction id and locks are visible to every other user. */
  private static final String SESSIONS =
      """
      select coalesce(nullif(application_name, ''), 'a session') from pg_stat_activity
      where datname = current_database() and pid <> pg_backend_pid() and usesysid is not null and (
        application_name ~* '^(pg_restore|flyway|liquibase)'
        or application_name = 'psql'
          and (backend_xid is not null or state = 'active' or state_change > now() - interval '5 s')
        or pid in (
          select pid from pg_locks join pg_class c on c.oid = relation
          where mode = 'AccessExclusiveLock' and granted and relpersistence <> 't'))
      limit 1
      """;

  private SchemaChanges() {}

  static Optional<Fault> inProgress(Connection connection) throws SQLException {
    return Jdbc.select(
            connection, SESSIONS, row -> Fault.of(Code.INSTALL_POSTPONED, null, row.getString(1)))
        .stream()
        .findAny();
  }
}
