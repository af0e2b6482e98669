package dev.beandeck.connector.postgres;

import dev.beandeck.connector.notifications.ChangeDispatcher;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.WatchedTable;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Keeps the triggers installed, and invalidates the tables whose definition or triggers have
 * changed. Triggers are installed automatically only once. Whoever removes them later may have a
 * reason, so that is only reported.
 */
final class TriggerMonitor {

  private static final Duration INSTALLING_PER_CHECK = Duration.ofSeconds(3);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(15);
  private static final int MAX_FAULTS = 10;

  private record Failure(Fault fault, long atNanos) {}

  private final List<WatchedTable> tables;
  private final ChangeDispatcher dispatcher;
  private final ChangeFeed feed;
  private final Set<Long> everIntact = new HashSet<>();
  private final Map<Long, Failure> failures = new HashMap<>();
  private volatile List<TableHierarchy> hierarchies = List.of();
  private volatile Map<Long, List<TableHierarchy>> byOid = Map.of();

  TriggerMonitor(List<WatchedTable> tables, ChangeDispatcher dispatcher, ChangeFeed feed) {
    this.tables = tables;
    this.dispatcher = dispatcher;
    this.feed = feed;
  }

  /** As of the last check. */
  List<TableHierarchy> hierarchies() {
    return hierarchies;
  }

  /** Empty for another application's table. */
  List<TableHierarchy> hierarchiesOf(long oid) {
    return byOid.getOrDefault(oid, List.of());
  }

  /**
   * With {@code repair}, also restores triggers that were removed. The connection is not in
   * auto-commit.
   */
  void check(Connection connection, boolean repair) throws SQLException {
    if (repair) {
      failures.clear();
    }
    List<TableHierarchy> found = read(connection);
    if (install(connection, found, repair)) {
      found = read(connection);
    }
    String user = Sql.text(connection, "select quote_ident(current_user)");
    connection.commit();

    List<TableHierarchy> before = hierarchies;
    // Published before anything is invalidated, so that no notification falls between the two.
    publish(found);
    for (int i = 0; i < found.size(); i++) {
      invalidateIfChanged(before.isEmpty() ? null : before.get(i), found.get(i));
      report(found.get(i));
    }
    feed.checked(user);
  }

  private List<TableHierarchy> read(Connection connection) throws SQLException {
    // The planner overrates recursive queries, and would spend longer compiling than running.
    Sql.execute(connection, "set local jit = off");
    List<TableHierarchy> found = Catalog.read(connection, tables);
    connection.commit();
    return found;
  }

  private boolean install(Connection connection, List<TableHierarchy> found, boolean repair)
      throws SQLException {
    long deadline = System.nanoTime() + INSTALLING_PER_CHECK.toNanos();
    boolean tried = false;
    for (TableHierarchy hierarchy : found) {
      for (Relation member : hierarchy.members()) {
        var installer = new TriggerInstaller(member, hierarchy.columns(), repair);
        boolean due = repair || (!everIntact.contains(member.oid()) && mayRetry(member));
        boolean inTime = repair || System.nanoTime() - deadline < 0;
        if (due && inTime && installer.hasWork() && installer.missingPrivileges().isEmpty()) {
          attempt(connection, installer, hierarchy.table());
          tried = true;
        }
      }
    }
    return tried;
  }

  private void attempt(Connection connection, TriggerInstaller installer, WatchedTable table)
      throws SQLException {
    Relation relation = installer.relation();
    try {
      installer.install(connection, table);
      connection.commit();
    } catch (SQLException refused) {
      connection.rollback();
      var fault = Fault.causedBy(Code.INSTALL_FAILED, relation.name(), refused);
      failures.put(relation.oid(), new Failure(fault, System.nanoTime()));
    }
  }

  private boolean mayRetry(Relation relation) {
    Failure last = failures.get(relation.oid());
    return last == null || System.nanoTime() - last.atNanos() > RETRY_DELAY.toNanos();
  }

  private void publish(List<TableHierarchy> found) {
    Map<Long, List<TableHierarchy>> index = new HashMap<>();
    Set<Long> faulty = new HashSet<>();
    for (TableHierarchy hierarchy : found) {
      for (Relation member : hierarchy.members()) {
        index.computeIfAbsent(member.oid(), oid -> new ArrayList<>()).add(hierarchy);
        if (!member.faults(hierarchy.columns()).isEmpty()) {
          faulty.add(member.oid());
        }
      }
    }
    index.keySet().stream().filter(oid -> !faulty.contains(oid)).forEach(everIntact::add);
    everIntact.retainAll(index.keySet());
    failures.keySet().retainAll(faulty);
    hierarchies = found;
    byOid = index;
  }

  private void invalidateIfChanged(TableHierarchy before, TableHierarchy now) {
    if (before == null) {
      dispatcher.invalidateQuietly(now.table());
    } else if (!before.shape().equals(now.shape())) {
      dispatcher.deliverAll(
          now.table(), now.members().isEmpty() ? Operation.DROP : Operation.ALTER);
    } else if (!before.triggerVersions().equals(now.triggerVersions())) {
      dispatcher.deliverAll(now.table(), Operation.RESYNC);
    }
  }

  private void report(TableHierarchy hierarchy) {
    List<Fault> faults = hierarchy.faults();
    if (faults.isEmpty()) {
      feed.registered(hierarchy.table(), null, hierarchy.warnings());
      return;
    }
    Stream<Fault> repairBlockers =
        hierarchy.members().stream().flatMap(member -> repairBlockers(hierarchy, member));
    feed.unregistered(
        hierarchy.table(),
        Stream.concat(
                faults.stream().limit(MAX_FAULTS), repairBlockers.distinct().limit(MAX_FAULTS))
            .toList());
  }

  /** What prevents the connector from repairing the triggers. */
  private Stream<Fault> repairBlockers(TableHierarchy hierarchy, Relation member) {
    var installer = new TriggerInstaller(member, hierarchy.columns(), true);
    return Stream.concat(
        installer.hasWork() ? installer.missingPrivileges().stream() : Stream.empty(),
        Stream.ofNullable(failures.get(member.oid())).map(Failure::fault));
  }
}
