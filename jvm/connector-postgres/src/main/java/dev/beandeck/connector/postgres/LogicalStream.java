package dev.beandeck.connector.postgres;

import dev.beandeck.connector.jdbc.DatabaseClock;
import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.setup.ChangeCapture;
import dev.beandeck.connector.postgres.wal.RelayProtocol;
import dev.beandeck.connector.postgres.wal.WalReader;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.postgresql.PGNotification;

/**
 * The changes that the database's one {@link WalReader} passes on. Any node starts that reader when
 * there is none.
 */
final class LogicalStream implements ChangeStream {

  private static final String SLOT =
      "select active_pid, confirmed_flush_lsn is not null from pg_replication_slots where slot_name = "
          + WalReader.SLOT_NAME;
  private static final String CLOCK = "select (extract(epoch from clock_timestamp()) * 1e6)::int8";

  private record Slot(int readerPid, boolean ready) {}

  /** A heartbeat on its way, and the tables as they were when it was sent. */
  private record Sent(String token, String digest, List<TableHierarchy> tables) {}

  /** What the last heartbeat proved: which reader passes on these tables, and since when. */
  private record Confirmed(Sent sent, String readerId, String subscriptionId, long atNanos) {}

  private final ChangeCapture.Context context;
  private final WatchedRelations relations;
  private final WalReader reader;
  private final DatabaseClock clock = new DatabaseClock();
  private final ServerFacts server = new ServerFacts();
  private volatile Sent sent;
  private volatile Confirmed confirmed;
  private volatile boolean subscribed;
  private volatile boolean echoArrived;
  private Slot lastSlot;

  LogicalStream(ChangeCapture.Context context) {
    this.context = context;
    relations = new WatchedRelations(context.cache(), context.dispatcher());
    reader = new WalReader();
  }

  @Override
  public String channel() {
    return RelayProtocol.CHANGES_CHANNEL;
  }

  @Override
  public Optional<Fault> check(Connection connection, boolean repair) throws SQLException {
    List<TableHierarchy> found = relations.read(connection);
    String user = Catalog.currentUser(connection);
    clock.synchronize(connection, CLOCK);
    context.feed().describeServer(server.read(connection));
    Optional<Fault> obstacle = ensureReader(connection, repair);
    connection.commit();

    // A table whose subscription changes is invalidated later, when the reader has confirmed that.
    relations.publish(found, hierarchy -> "");
    found.forEach(this::report);
    context.feed().checked(user);
    return obstacle;
  }

  /**
   * The echo takes the direct way, and tells a reader that is stuck from a pooler that loses
   * notifications.
   */
  @Override
  public void sendHeartbeat(Connection connection, String token) throws SQLException {
    List<TableHierarchy> tables = relations.hierarchies();
    List<String> lines = tables.stream().flatMap(LogicalStream::subscriptionOf).toList();
    String digest = RelayProtocol.digestOf(lines);
    if (!subscribed || !digest.equals(confirmed.sent().digest())) {
      RelayProtocol.subscribe(connection, lines);
    }
    sent = new Sent(token, digest, tables);
    echoArrived = false;
    RelayProtocol.sendHeartbeat(connection, token, digest);
  }

  @Override
  public void receive(PGNotification notification, Progress listener) {
    for (RelayProtocol.Message message : RelayProtocol.parse(notification.getParameter())) {
      Sent awaited = sent;
      if (message instanceof RelayProtocol.Change change) {
        ChangeMessage.parse(change.text(), change.transaction())
            .ifPresent(
                parsed -> relations.deliver(parsed, clock.toNanoTime(change.committedMicros())));
      } else if (message instanceof RelayProtocol.ReaderChanged) {
        listener.checkSoon();
      } else if (message instanceof RelayProtocol.Echo echo) {
        echoArrived |= awaited != null && echo.token().equals(awaited.token());
      } else if (message instanceof RelayProtocol.Reply reply
          && awaited != null
          && reply.token().equals(awaited.token())) {
        answered(awaited, reply, listener);
      }
    }
  }

  @Override
  public Fault lostHeartbeat() {
    return Fault.of(echoArrived ? Code.READER_GONE : Code.HEARTBEAT_LOST);
  }

  /** The log names a transaction by the low 32 bits of its id. */
  @Override
  public OptionalLong senderOf(Connection connection) throws SQLException {
    return OptionalLong.of(
        Long.parseLong(Jdbc.text(connection, "select txid_current() % 4294967296")));
  }

  @Override
  public long registeredTables() {
    return relations.hierarchies().stream()
        .filter(hierarchy -> LogicalDecoding.faultsOf(hierarchy).isEmpty())
        .count();
  }

  @Override
  public Scripts scripts() {
    return new Scripts("", relations.triggerScripts().remove());
  }

  @Override
  public void close() {
    reader.close();
  }

  private Optional<Fault> ensureReader(Connection connection, boolean repair) throws SQLException {
    Slot before = lastSlot;
    lastSlot =
        Jdbc.select(connection, SLOT, row -> new Slot(row.getInt(1), row.getBoolean(2))).stream()
            .findAny()
            .orElse(null);
    if (lastSlot == null) {
      Optional<Login> login = context.connections().replicationLogin(connection);
      Optional<Fault> obstacle =
          WalRequirements.check(connection, login).obstacles().stream().findFirst();
      if (obstacle.isPresent()) {
        return obstacle;
      }
      reader.tryToRead(login.orElseThrow(), repair);
      return reader.failure().or(() -> Optional.of(Fault.of(Code.READER_GONE)));
    }
    reader.forgetFailure();
    if (!lastSlot.ready()) {
      return Optional.of(Fault.of(lastSlot.equals(before) ? Code.SLOT_WAITING : Code.READER_GONE));
    }
    if (!lastSlot.equals(before)) {
      // It may have been sent before this reader's slot existed.
      context.heartbeat().discardPending();
      subscribed = false;
    }
    return Optional.empty();
  }

  private void answered(Sent heartbeat, RelayProtocol.Reply reply, Progress listener) {
    if (reply.subscriptionId().isEmpty()) {
      listener.interrupted(Fault.of(Code.READER_GONE));
      context.heartbeat().discardPending();
      if (subscribed) {
        subscribed = false;
        listener.checkSoon();
      }
      return;
    }
    Confirmed before = confirmed;
    if (before != null && !isContinuous(before, heartbeat, reply)) {
      listener.interrupted(Fault.of(Code.READER_GONE));
    } else if (before != null && !before.sent().digest().equals(heartbeat.digest())) {
      invalidateResubscribed(before.sent().tables(), heartbeat.tables());
    }
    confirmed =
        new Confirmed(heartbeat, reply.readerId(), reply.subscriptionId(), System.nanoTime());
    subscribed = true;
    listener.heartbeatArrived(heartbeat.token());
  }

  /**
   * Whether one reader has passed on this node's tables for the whole time between two heartbeats.
   */
  private static boolean isContinuous(Confirmed before, Sent heartbeat, RelayProtocol.Reply reply) {
    return before.readerId().equals(reply.readerId())
        && (before.sent().digest().equals(heartbeat.digest())
            ? before.subscriptionId().equals(reply.subscriptionId())
            : System.nanoTime() - before.atNanos()
                < RelayProtocol.SUBSCRIPTION_LIFETIME.toNanos() / 2);
  }

  private void invalidateResubscribed(List<TableHierarchy> before, List<TableHierarchy> now) {
    for (int i = 0; i < now.size(); i++) {
      if (!subscriptionOf(before.get(i)).toList().equals(subscriptionOf(now.get(i)).toList())) {
        context.dispatcher().deliverAll(now.get(i).table(), Operation.RESYNC);
      }
    }
  }

  private static Stream<String> subscriptionOf(TableHierarchy hierarchy) {
    Set<String> columns = hierarchy.columns();
    return hierarchy.members().stream()
        .filter(Relation::isTable)
        .map(
            member ->
                RelayProtocol.subscriptionLine(
                    member.oid(), member.name() + member.logging().version(), columns));
  }

  private void report(TableHierarchy hierarchy) {
    ChangeFeed feed = context.feed();
    List<Fault> faults = LogicalDecoding.faultsOf(hierarchy);
    if (faults.isEmpty()) {
      feed.registered(hierarchy.table(), null, hierarchy.warnings());
    } else {
      feed.unregistered(hierarchy.table(), faults);
    }
    Stream<Fault> triggers =
        hierarchy.members().stream()
            .filter(member -> !member.triggers().isEmpty())
            .limit(1)
            .map(member -> Fault.of(Code.TRIGGERS_LEFT, member.name(), null));
    feed.note(
        hierarchy.table(),
        Stream.concat(triggers, LogicalDecoding.unknownOldKeys(hierarchy)).toList());
  }
}
