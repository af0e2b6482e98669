package dev.beandeck.connector.postgres;

import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.Deliveries;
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
 * Keeps the tables registered, and invalidates those whose definition or triggers have changed. A
 * relation gets its triggers unasked only until it has had them once: whoever takes them away later
 * may have a reason, so that is reported and left.
 */
final class Registrar {

  private static final Duration INSTALLING_PER_CHECK = Duration.ofSeconds(3);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(15);
  private static final int MOST_FAULTS = 10;

  private record Failure(Fault fault, long atNanos) {}

  private final List<WatchedTable> tables;
  private final Deliveries deliveries;
  private final ChangeFeed feed;
  private final Set<Long> onceSound = new HashSet<>();
  private final Map<Long, Failure> failures = new HashMap<>();
  private volatile List<Family> families = List.of();
  private volatile Map<Long, List<Family>> byOid = Map.of();

  Registrar(List<WatchedTable> tables, Deliveries deliveries, ChangeFeed feed) {
    this.tables = tables;
    this.deliveries = deliveries;
    this.feed = feed;
  }

  /** As of the last check. */
  List<Family> families() {
    return families;
  }

  /** Empty for another application's table. */
  List<Family> familiesOf(long oid) {
    return byOid.getOrDefault(oid, List.of());
  }

  /** With {@code mending}, puts right whatever it may. The connection is not in auto-commit. */
  void check(Connection connection, boolean mending) throws SQLException {
    if (mending) {
      failures.clear();
    }
    List<Family> found = read(connection);
    if (install(connection, found, mending)) {
      found = read(connection);
    }
    String user = Sql.text(connection, "select quote_ident(current_user)");
    connection.commit();

    List<Family> before = families;
    // Published before anything is invalidated, so that no notice falls between the two.
    publish(found);
    for (int i = 0; i < found.size(); i++) {
      invalidateIfChanged(before.isEmpty() ? null : before.get(i), found.get(i));
      report(found.get(i));
    }
    feed.checked(user);
  }

  private List<Family> read(Connection connection) throws SQLException {
    // The planner overrates recursive queries, and would spend longer compiling than running.
    Sql.execute(connection, "set local jit = off");
    List<Family> found = Catalog.read(connection, tables);
    connection.commit();
    return found;
  }

  private boolean install(Connection connection, List<Family> found, boolean mending)
      throws SQLException {
    long deadline = System.nanoTime() + INSTALLING_PER_CHECK.toNanos();
    boolean tried = false;
    for (Family family : found) {
      for (Relation member : family.members()) {
        var installer = new Installer(member, family.columns(), mending);
        boolean due = mending || (!onceSound.contains(member.oid()) && mayRetry(member));
        boolean inTime = mending || System.nanoTime() - deadline < 0;
        if (due && inTime && installer.hasWork() && installer.missingPrivileges().isEmpty()) {
          attempt(connection, installer, family.table());
          tried = true;
        }
      }
    }
    return tried;
  }

  private void attempt(Connection connection, Installer installer, WatchedTable table)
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

  private void publish(List<Family> found) {
    Map<Long, List<Family>> index = new HashMap<>();
    Set<Long> faulty = new HashSet<>();
    for (Family family : found) {
      for (Relation member : family.members()) {
        index.computeIfAbsent(member.oid(), oid -> new ArrayList<>()).add(family);
        if (!member.faults(family.columns()).isEmpty()) {
          faulty.add(member.oid());
        }
      }
    }
    index.keySet().stream().filter(oid -> !faulty.contains(oid)).forEach(onceSound::add);
    onceSound.retainAll(index.keySet());
    failures.keySet().retainAll(faulty);
    families = found;
    byOid = index;
  }

  private void invalidateIfChanged(Family before, Family now) {
    if (before == null) {
      deliveries.invalidateQuietly(now.table());
    } else if (!before.shape().equals(now.shape())) {
      deliveries.deliverAll(
          now.table(), now.members().isEmpty() ? Operation.DROP : Operation.ALTER);
    } else if (!before.triggerVersions().equals(now.triggerVersions())) {
      deliveries.deliverAll(now.table(), Operation.RESYNC);
    }
  }

  private void report(Family family) {
    List<Fault> faults = family.faults();
    if (faults.isEmpty()) {
      feed.registered(family.table(), null, family.flaws());
      return;
    }
    Stream<Fault> obstacles =
        family.members().stream().flatMap(member -> obstacles(family, member));
    feed.unregistered(
        family.table(),
        Stream.concat(faults.stream().limit(MOST_FAULTS), obstacles.distinct().limit(MOST_FAULTS))
            .toList());
  }

  /** What keeps the connector from mending the relation. */
  private Stream<Fault> obstacles(Family family, Relation member) {
    var installer = new Installer(member, family.columns(), true);
    return Stream.concat(
        installer.hasWork() ? installer.missingPrivileges().stream() : Stream.empty(),
        Stream.ofNullable(failures.get(member.oid())).map(Failure::fault));
  }
}
