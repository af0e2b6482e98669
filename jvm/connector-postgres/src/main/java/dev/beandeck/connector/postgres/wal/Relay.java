package dev.beandeck.connector.postgres.wal;

import dev.beandeck.connector.jdbc.Jdbc;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.TransactionRows;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns the decoded log into batches of notifications. Writers then take no lock to announce their
 * changes.
 */
final class Relay {

  private static final Pattern COMMIT =
      Pattern.compile("COMMIT (\\d+) \\(at (\\S+) (\\S+)\\+00\\)");
  private static final Pattern HEARTBEAT =
      Pattern.compile(
          "message: transactional: 1 prefix: "
              + RelayProtocol.LOG_PREFIX
              + ", sz: \\d+ content:([\\w-]{1,64}) (\\w{64})");

  /** As in the trigger function. A row with longer keys counts as a change of the whole table. */
  private static final int MAX_ROWS_LENGTH = 4_000;

  private static final long MAX_WAITING_LENGTH = 8 << 20;

  /** The messages of one transaction, or with the id 0, a reply to a heartbeat. */
  private record Committed(long transaction, List<String> messages) {
    long length() {
      return messages.stream().mapToLong(String::length).sum();
    }
  }

  private final String readerId = UUID.randomUUID().toString();
  private final Connection connection;
  private final Subscriptions subscriptions;
  private final TransactionRows<Long, String> rows = new TransactionRows<>();
  private final Deque<Committed> waiting = new ArrayDeque<>();
  private long waitingLength;

  /** The connection is in auto-commit, and is used for nothing else. */
  Relay(Connection connection) throws SQLException {
    this.connection = connection;
    // A notification is lost in a crash anyway, so its commit need not wait for the disk.
    Jdbc.execute(
        connection, "set synchronous_commit = off; set jit = off; set tcp_user_timeout = '60s'");
    subscriptions = new Subscriptions(connection);
  }

  /** Has the nodes look at the slot now, and not at their next check. */
  void announceReaderChange() throws SQLException {
    RelayProtocol.send(
        connection, RelayProtocol.CHANGES_CHANNEL, List.of(RelayProtocol.READER_CHANGED));
  }

  void refreshSubscriptions() throws SQLException {
    subscriptions.refresh();
  }

  void accept(ReplicationStream.Line line) throws SQLException {
    String text = line.text();
    if (text.startsWith(DecodedChange.START)) {
      add(new DecodedChange(text), line.complete());
    } else if (text.startsWith("COMMIT")) {
      commit(text);
    } else if (text.startsWith("message")) {
      reply(text);
    }
  }

  boolean hasWaiting() {
    return !waiting.isEmpty();
  }

  /**
   * Sends what other sessions can see by now. A commit is in the log before it is visible, for as
   * long as a synchronous standby takes, and a node that reloaded the row then would cache the old
   * one.
   */
  void flush() throws SQLException {
    var snapshot = Snapshot.parse(Jdbc.text(connection, "select txid_current_snapshot()"));
    List<String> messages = new ArrayList<>();
    while (!waiting.isEmpty()
        && (waiting.getFirst().transaction() == 0
            || snapshot.sees(waiting.getFirst().transaction()))) {
      waitingLength -= waiting.getFirst().length();
      messages.addAll(waiting.removeFirst().messages());
    }
    if (!messages.isEmpty()) {
      RelayProtocol.send(connection, RelayProtocol.CHANGES_CHANNEL, messages);
    }
    if (waitingLength > MAX_WAITING_LENGTH) {
      throw new SQLException("Too many commits are waiting to become visible");
    }
  }

  private void add(DecodedChange change, boolean complete) {
    for (String name : change.tables()) {
      SubscribedTable table = subscriptions.named(name);
      if (table != null && !rows.coversWhole(table.oid())) {
        String changed =
            complete && change.operation() != Operation.TRUNCATE ? table.rowsOf(change) : null;
        rows.add(
            table.oid(),
            change.operation(),
            changed == null || changed.length() > MAX_ROWS_LENGTH ? null : changed);
      }
    }
  }

  private void commit(String line) throws SQLException {
    List<TransactionRows.Change<Long, String>> changes = rows.take();
    if (changes.isEmpty()) {
      return;
    }
    Matcher commit = COMMIT.matcher(line);
    if (!commit.matches()) {
      throw new SQLException("The log has a commit in an unknown format: " + line);
    }
    long transaction = Long.parseLong(commit.group(1));
    long micros =
        ChronoUnit.MICROS.between(
            Instant.EPOCH, Instant.parse(commit.group(2) + "T" + commit.group(3) + "Z"));
    enqueue(
        transaction,
        changes.stream()
            .map(
                change ->
                    change.operation()
                        + ":"
                        + change.table()
                        + Objects.requireNonNullElse(change.row(), ""))
            .map(text -> new RelayProtocol.Change(transaction, micros, text).encode())
            .toList());
  }

  private void reply(String line) throws SQLException {
    Matcher heartbeat = HEARTBEAT.matcher(line);
    if (heartbeat.matches()) {
      String subscriptionId = subscriptions.renew(heartbeat.group(2)).orElse("");
      enqueue(
          0,
          List.of(new RelayProtocol.Reply(heartbeat.group(1), readerId, subscriptionId).encode()));
    }
  }

  private void enqueue(long transaction, List<String> messages) {
    waiting.addLast(new Committed(transaction, messages));
    waitingLength += waiting.getLast().length();
  }
}
