package dev.beandeck.connector.postgres;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.jdbc.Jdbc;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Takes a unit's triggers out of the database, once no listener depends on them. */
final class TriggerRemoval {

  /** "bean" and "used" in ASCII. Every listener for triggers shares this advisory lock. */
  private static final String IN_USE_LOCK = 0x6265616e + ", " + 0x75736564;

  /** Release 0.1.0 takes no lock, and is known by its last statement. */
  private static final String LISTENERS =
      """
      select count(*) from pg_stat_activity
      where datname = current_database() and (query = 'listen beandeck' or pid in (
        select pid from pg_locks where locktype = 'advisory' and (classid::int8, objid::int8) = (%s)))
      """
          .formatted(IN_USE_LOCK);

  private static final String UNUSED_FUNCTIONS =
      """
      select p.oid::regprocedure::text from pg_proc p
      where proname = 'beandeck_notify' and pronargs = 0 and pg_has_role(proowner, 'usage')
        and not exists (select from pg_trigger where tgfoid = p.oid)
      """;

  private TriggerRemoval() {}

  static void markInUse(Connection listening) throws SQLException {
    Jdbc.execute(listening, "select pg_advisory_lock_shared(" + IN_USE_LOCK + ")");
  }

  static void markUnused(Connection listening) throws SQLException {
    Jdbc.execute(listening, "select pg_advisory_unlock_shared(" + IN_USE_LOCK + ")");
  }

  /**
   * Returns a remark if other nodes need them. Each table is locked alone, and for a second at
   * most.
   */
  static Optional<String> remove(Connection connection, List<TableHierarchy> hierarchies)
      throws SQLException {
    List<Relation> withTriggers =
        hierarchies.stream()
            .flatMap(hierarchy -> hierarchy.members().stream())
            .filter(member -> !member.triggers().isEmpty())
            .distinct()
            .toList();
    if (withTriggers.isEmpty()) {
      return Optional.empty();
    }
    if (!Jdbc.text(connection, LISTENERS).equals("0")) {
      return Optional.of(
          "The triggers stay until the last node that listens to them has stopped doing so.");
    }
    if (SchemaChanges.inProgress(connection).isPresent()) {
      throw new Refusal("A restore or a migration is running.");
    }
    connection.commit();
    List<String> problems = new ArrayList<>();
    for (Relation relation : withTriggers) {
      try {
        dropTriggers(connection, relation);
      } catch (SQLException refused) {
        connection.rollback();
        problems.add(
            "Those on " + relation.name() + " could not be dropped: " + Refusal.reasonFor(refused));
      }
    }
    TriggerInstaller.takeTurn(connection);
    for (String function : Jdbc.select(connection, UNUSED_FUNCTIONS, row -> row.getString(1))) {
      Jdbc.execute(connection, "drop function " + function);
    }
    connection.commit();
    if (!problems.isEmpty()) {
      throw new Refusal(problems.get(0));
    }
    return Optional.empty();
  }

  private static void dropTriggers(Connection connection, Relation relation) throws SQLException {
    TriggerInstaller.takeTurn(connection);
    for (TriggerEvent event : TriggerEvent.values()) {
      Jdbc.execute(
          connection, "drop trigger if exists " + event.triggerName() + " on " + relation.name());
    }
    connection.commit();
  }
}
