package dev.beandeck.connector.postgres;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;

import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.WatchedTable;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A watched table and the relations through which its rows can be written.
 *
 * @param members the table itself first, then its partitions and parents; empty if it is missing
 */
record TableHierarchy(WatchedTable table, List<Relation> members) {

  /** Those that its triggers must report, as the catalog names them. */
  Set<String> columns() {
    return table.links().stream()
        .flatMap(link -> link.sqlColumns().stream())
        .map(Sql::catalogName)
        .collect(toCollection(TreeSet::new));
  }

  /** Empty if every change is announced. */
  List<Fault> faults() {
    Set<String> columns = columns();
    return members.isEmpty()
        ? List.of(Fault.of(Code.TABLE_MISSING, table.sqlName(), null))
        : members.stream().flatMap(member -> member.faults(columns).stream()).distinct().toList();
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
