package dev.beandeck.connector.postgres;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;

import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.WatchedTable;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A watched table and the relations through which its rows can be written.
 *
 * @param members the table itself first, then its partitions and parents; empty if it is missing
 */
record TableHierarchy(WatchedTable table, List<Relation> members) {

  static final int MAX_FAULTS = 10;

  /** Those that a change must report, as the catalog names them. */
  Set<String> columns() {
    return table.sqlColumns().stream().map(Sql::catalogName).collect(toCollection(TreeSet::new));
  }

  /** Empty if every change is announced, given the faults that a method finds in each table. */
  List<Fault> faults(Function<Relation, List<Fault>> faultsOfTable) {
    if (members.isEmpty()) {
      return List.of(Fault.of(Code.TABLE_MISSING, table.sqlName(), null));
    }
    return members.stream()
        .flatMap(
            member ->
                member.isTable()
                    ? faultsOfTable.apply(member).stream()
                    : Stream.of(Fault.of(Code.NOT_A_TABLE, member.name(), null)))
        .distinct()
        .limit(MAX_FAULTS)
        .toList();
  }

  List<Fault> triggerFaults() {
    Set<String> columns = columns();
    return faults(member -> member.triggerFaults(columns));
  }

  /** Without one of its columns a change is still announced, but for the whole table. */
  List<Fault> warnings() {
    Relation named = members.get(0);
    return columns().stream()
        .filter(column -> !named.columns().contains(column))
        .map(column -> Fault.of(Code.COLUMN_MISSING, named.name(), column))
        .toList();
  }

  boolean rewritesRows() {
    return members.stream().anyMatch(Relation::rewritesRows);
  }

  String shape() {
    return members.stream().map(Relation::shape).collect(joining(" "));
  }

  String triggerVersions() {
    return members.stream().map(Relation::triggerVersions).collect(joining(" "));
  }
}
