package dev.beandeck.connector.postgres;

import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The statements that set triggers up, whether the connector runs them or a DBA does. */
final class TriggerSql {

  static final String FUNCTION_BODY = Sql.resource("beandeck_notify.sql");

  private TriggerSql() {}

  static String createFunction(Relation relation) {
    return "create or replace function %s() returns trigger language plpgsql as $beandeck$\n%s$beandeck$"
        .formatted(relation.functionName(), FUNCTION_BODY);
  }

  /** Keeps the columns that another application has asked for, as they share the trigger. */
  static String createTrigger(Relation relation, TriggerEvent event, Set<String> wanted) {
    Set<String> columns = new TreeSet<>(wanted);
    relation.triggers().values().forEach(trigger -> columns.addAll(trigger.arguments()));
    columns.retainAll(relation.columns());
    return "create or replace trigger %s after %s on %s%s\n  for each statement execute function %s(%s)"
        .formatted(
            event.triggerName(),
            event.name().toLowerCase(Locale.ROOT),
            relation.name(),
            event.transitionTables,
            relation.functionName(),
            columns.stream().map(Sql::literal).collect(joining(", ")));
  }

  /** "Always" includes sessions whose session_replication_role turns ordinary triggers off. */
  static String enable(Relation relation, TriggerEvent event) {
    return "alter table %s enable always trigger %s"
        .formatted(relation.name(), event.triggerName());
  }

  static Scripts scriptsFor(List<TableHierarchy> hierarchies) {
    Map<Relation, Set<String>> columns = new LinkedHashMap<>();
    for (TableHierarchy hierarchy : hierarchies) {
      hierarchy.members().stream()
          .filter(Relation::isTable)
          .forEach(
              member ->
                  columns
                      .computeIfAbsent(member, unused -> new TreeSet<>())
                      .addAll(hierarchy.columns()));
    }
    Set<String> install = new LinkedHashSet<>();
    Set<String> remove = new LinkedHashSet<>();
    for (Relation relation : columns.keySet()) {
      install.add(createFunction(relation));
      remove.add("drop function if exists " + relation.functionName() + "() cascade");
    }
    columns.forEach(
        (relation, wanted) -> {
          for (TriggerEvent event : TriggerEvent.values()) {
            install.add(createTrigger(relation, event, wanted));
            install.add(enable(relation, event));
          }
        });
    return new Scripts(script(install), script(remove));
  }

  private static String script(Set<String> statements) {
    return statements.stream().map(statement -> statement + ";\n").collect(joining());
  }
}
