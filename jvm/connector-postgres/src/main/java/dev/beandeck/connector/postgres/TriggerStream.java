package dev.beandeck.connector.postgres;

import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.WatchedTable;
import dev.beandeck.connector.notifications.setup.ChangeCapture;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/**
 * The changes that triggers announce. It installs them automatically only once. Whoever removes
 * them later may have a reason, so that is only reported.
 */
final class TriggerStream implements ChangeStream {

  private static final String HEARTBEAT = "HEARTBEAT:";
  private static final Duration INSTALLING_PER_CHECK = Duration.ofSeconds(3);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(15);

  private record Failure(Fault fault, long atNanos) {}

  private final WatchedRelations relations;
  private final boolean tenantSchemas;
  private final ChangeFeed feed;
  private final ServerFacts server = new ServerFacts();
  private final Set<Long> everIntact = new HashSet<>();
  private final Map<Long, Failure> failures = new HashMap<>();
  private Optional<Fault> postponed = Optional.empty();

  TriggerStream(ChangeCapture.Context context) {
    relations = new WatchedRelations(context.cache(), context.dispatcher());
    tenantSchemas = context.cache().hasTenantSchemas();
    feed = context.feed();
  }

  @Override
  public String channel() {
    return "beandeck";
  }

  @Override
  public void join(Connection listening) throws SQLException {
    TriggerRemoval.markInUse(listening);
  }

  @Override
  public void leave(Connection listening) throws SQLException {
    TriggerRemoval.markUnused(listening);
  }

  /** A repair also restores triggers that were removed. */
  @Override
  public Optional<Fault> check(Connection connection, boolean repair) throws SQLException {
    if (repair) {
      failures.clear();
    }
    List<TableHierarchy> found = relations.read(connection);
    if (install(connection, found, repair)) {
      found = relations.read(connection);
    }
    String user = Catalog.currentUser(connection);
    feed.describeServer(server.read(connection));
    connection.commit();

    rememberIntact(found);
    relations.publish(found, TableHierarchy::triggerVersions);
    found.forEach(this::report);
    feed.checked(user);
    return Optional.empty();
  }

  @Override
  public void sendHeartbeat(Connection connection, String token) throws SQLException {
    Jdbc.text(connection, "select pg_notify(?, ?)", channel(), HEARTBEAT + token);
  }

  @Override
  public void receive(PGNotification notification, Progress progress) {
    String payload = notification.getParameter();
    if (payload.startsWith(HEARTBEAT)) {
      progress.heartbeatArrived(payload.substring(HEARTBEAT.length()));
    } else {
      ChangeMessage.parse(payload, notification.getPID())
          .ifPresent(message -> relations.deliver(message, null));
    }
  }

  /** Runs no SQL. */
  @Override
  public OptionalLong senderOf(Connection connection) throws SQLException {
    return OptionalLong.of(connection.unwrap(PGConnection.class).getBackendPID());
  }

  @Override
  public long registeredTables() {
    return relations.hierarchies().stream()
        .filter(hierarchy -> hierarchy.triggerFaults().isEmpty())
        .count();
  }

  @Override
  public Scripts scripts() {
    return relations.triggerScripts();
  }

  private boolean install(Connection connection, List<TableHierarchy> found, boolean repair)
      throws SQLException {
    long deadline = System.nanoTime() + INSTALLING_PER_CHECK.toNanos();
    boolean tried = false;
    postponed = Optional.empty();
    for (TableHierarchy hierarchy : found) {
      for (Relation member : hierarchy.members()) {
        var installer = new TriggerInstaller(member, hierarchy.columns(), repair);
        boolean due = repair || (!everIntact.contains(member.oid()) && mayRetry(member));
        boolean inTime = repair || System.nanoTime() - deadline < 0;
        if (due && inTime && installer.hasWork() && installer.missingPrivileges().isEmpty()) {
          postponed = SchemaChanges.inProgress(connection);
          connection.commit();
          if (postponed.isPresent()) {
            return tried;
          }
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
      installer.install(connection, table, tenantSchemas);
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

  private void rememberIntact(List<TableHierarchy> found) {
    Set<Long> present = new HashSet<>();
    Set<Long> faulty = new HashSet<>();
    for (TableHierarchy hierarchy : found) {
      Set<String> columns = hierarchy.columns();
      for (Relation member : hierarchy.members()) {
        present.add(member.oid());
        if (!member.triggerFaults(columns).isEmpty()) {
          faulty.add(member.oid());
        }
      }
    }
    present.stream().filter(oid -> !faulty.contains(oid)).forEach(everIntact::add);
    everIntact.retainAll(present);
    failures.keySet().retainAll(faulty);
  }

  private void report(TableHierarchy hierarchy) {
    List<Fault> faults = hierarchy.triggerFaults();
    if (faults.isEmpty()) {
      feed.registered(hierarchy.table(), null, hierarchy.warnings());
      return;
    }
    Stream<Fault> repairBlockers =
        hierarchy.members().stream().flatMap(member -> repairBlockers(hierarchy, member));
    feed.unregistered(
        hierarchy.table(),
        Stream.concat(faults.stream(), repairBlockers.distinct().limit(TableHierarchy.MAX_FAULTS))
            .toList());
  }

  /** What prevents the connector from repairing the triggers. */
  private Stream<Fault> repairBlockers(TableHierarchy hierarchy, Relation member) {
    var installer = new TriggerInstaller(member, hierarchy.columns(), true);
    return Stream.concat(
        installer.hasWork()
            ? Stream.concat(installer.missingPrivileges().stream(), postponed.stream())
            : Stream.empty(),
        Stream.ofNullable(failures.get(member.oid())).map(Failure::fault));
  }
}
