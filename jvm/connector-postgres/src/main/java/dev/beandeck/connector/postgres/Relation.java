package dev.beandeck.connector.postgres;

import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What the catalog says of a table or partition. Its names are quoted by the server.
 *
 * @param shape differs after any change to its columns or its place among partitions
 * @param rewritesRows whether it may store something other than what a statement sent
 * @param function the one in its schema, or null
 */
record Relation(
    long oid,
    String name,
    String schema,
    boolean isTable,
    Rights rights,
    List<String> columns,
    String shape,
    boolean rewritesRows,
    Logging logging,
    Function function,
    Map<String, Trigger> triggers) {

  /**
   * What the write-ahead log holds of it.
   *
   * @param holdsRows false for a partitioned table, whose changes are logged under its partitions
   * @param identity the columns whose old values are logged
   * @param version differs after it was renamed, or any of this was changed
   */
  record Logging(boolean logged, boolean holdsRows, List<String> identity, String version) {}

  record Rights(boolean owns, boolean trigger, boolean useSchema, boolean createInSchema) {}

  /** The version of a catalog row differs after every change, even one that was undone. */
  record Function(
      long oid, boolean unmodified, boolean owned, boolean executable, String version) {}

  record Trigger(
      boolean enabled,
      int type,
      String transitionTables,
      boolean conditional,
      long function,
      List<String> arguments,
      String version) {}

  String functionName() {
    return schema + ".beandeck_notify";
  }

  Trigger trigger(TriggerEvent event) {
    return triggers.get(event.triggerName());
  }

  /** Whether the trigger is as this connector writes it, and reports at least these columns. */
  boolean isIntact(TriggerEvent event, Set<String> wanted) {
    Trigger trigger = trigger(event);
    return trigger != null
        && function != null
        && trigger.function() == function.oid()
        && trigger.type() == event.type
        && trigger.transitionTables().equals(event.transitionTables)
        && !trigger.conditional()
        && wanted.stream().filter(columns::contains).allMatch(trigger.arguments()::contains);
  }

  /** Empty if its triggers announce every change. */
  List<Fault> triggerFaults(Set<String> wanted) {
    List<Fault> faults = new ArrayList<>();
    note(faults, Code.TRIGGER_MISSING, event -> trigger(event) == null);
    note(
        faults,
        Code.TRIGGER_DISABLED,
        event -> trigger(event) != null && !trigger(event).enabled());
    note(faults, Code.TRIGGER_ALTERED, event -> trigger(event) != null && !isIntact(event, wanted));
    if (function != null && !function.unmodified()) {
      faults.add(Fault.of(Code.FUNCTION_REPLACED, functionName(), null));
    }
    return faults;
  }

  String triggerVersions() {
    return Arrays.stream(TriggerEvent.values())
        .map(event -> trigger(event) == null ? "" : trigger(event).version())
        .collect(joining(",", "", function == null ? "" : "/" + function.version()));
  }

  private void note(List<Fault> faults, Code code, Predicate<TriggerEvent> affected) {
    String names =
        Arrays.stream(TriggerEvent.values())
            .filter(affected)
            .map(TriggerEvent::triggerName)
            .collect(joining(", "));
    if (!names.isEmpty()) {
      faults.add(Fault.of(code, name, names));
    }
  }
}
