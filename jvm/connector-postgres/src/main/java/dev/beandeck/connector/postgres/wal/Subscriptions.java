package dev.beandeck.connector.postgres.wal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import dev.beandeck.connector.jdbc.Jdbc;
import java.net.URLDecoder;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/**
 * The tables that the nodes of all applications on a database have asked for. The reader sees every
 * value, so it passes a column on only if the subscriber could select it.
 */
final class Subscriptions {

  private static final int MAX_SUBSCRIPTIONS = 200;
  private static final int MAX_LINES = 50_000;

  /** A privilege on a partitioned table covers its partitions. */
  private static final String TABLES =
      """
      select c.oid, format('%I.%I', nspname, relname), relreplident = 'f',
        array(
          select a.attname::text from pg_attribute a
          join pg_attribute granted on granted.attname = a.attname
            and granted.attrelid in (c.oid, pg_partition_root(c.oid))
          where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
            and has_column_privilege(usesysid, granted.attrelid, granted.attnum, 'select')),
        array(
          select attname::text from pg_index join pg_attribute on attrelid = indrelid and attnum = any(indkey)
          where indrelid = c.oid and indimmediate
            and case relreplident when 'd' then indisprimary when 'i' then indisreplident else false end)
      from pg_class c join pg_namespace n on n.oid = relnamespace
      join pg_stat_activity on pid = ?
      where c.oid = any(?::oid[])
      """;

  private static final class Subscription {
    final String id = UUID.randomUUID().toString();
    List<SubscribedTable> tables = List.of();
    long usedNanos = System.nanoTime();
  }

  private final Connection connection;

  /** By digest, the newest last. */
  private final Map<String, Subscription> subscriptions = new LinkedHashMap<>();

  private final List<String> lines = new ArrayList<>();
  private int senderOfLines;
  private Map<String, SubscribedTable> byName = Map.of();

  Subscriptions(Connection connection) throws SQLException {
    this.connection = connection;
    Jdbc.execute(connection, "listen " + RelayProtocol.SUBSCRIPTIONS_CHANNEL);
  }

  /** Null for a table that nobody has asked for. */
  SubscribedTable named(String name) {
    return byName.get(name);
  }

  /** Keeps a subscription alive, and returns its id. Empty if it is not known. */
  Optional<String> renew(String digest) throws SQLException {
    if (!subscriptions.containsKey(digest)) {
      // Sent in the heartbeat's own transaction, it can be a moment behind the log.
      receive(20);
    }
    Optional<Subscription> known = Optional.ofNullable(subscriptions.get(digest));
    known.ifPresent(subscription -> subscription.usedNanos = System.nanoTime());
    return known.map(subscription -> subscription.id);
  }

  /** Takes in new subscriptions, and forgets unused ones. */
  void refresh() throws SQLException {
    receive(-1);
    long oldest = System.nanoTime() - RelayProtocol.SUBSCRIPTION_LIFETIME.toNanos();
    if (subscriptions.values().removeIf(subscription -> subscription.usedNanos - oldest < 0)) {
      index();
    }
  }

  /** The notifications of one transaction arrive together. A negative time means not to wait. */
  private void receive(int waitMs) throws SQLException {
    PGNotification[] received = connection.unwrap(PGConnection.class).getNotifications(waitMs);
    for (PGNotification notification :
        received == null ? List.<PGNotification>of() : List.of(received)) {
      if (notification.getPID() != senderOfLines
          || notification.getParameter().startsWith("#0\t")) {
        senderOfLines = notification.getPID();
        lines.clear();
      }
      for (String line : notification.getParameter().split("\t", -1)) {
        if (line.equals(RelayProtocol.END_OF_SUBSCRIPTION)) {
          add();
        } else if (!line.startsWith("#") && lines.size() < MAX_LINES) {
          lines.add(line);
        }
      }
    }
  }

  private void add() throws SQLException {
    String digest = RelayProtocol.digestOf(lines);
    Map<Long, Set<String>> wanted = wantedColumns();
    lines.clear();
    List<SubscribedTable> tables =
        Jdbc.select(
            connection,
            TABLES,
            row -> tableOf(row, wanted),
            senderOfLines,
            connection.createArrayOf("int8", wanted.keySet().toArray()));
    // No table is found if the sender has disconnected. It subscribes again at its next heartbeat.
    boolean fits = subscriptions.size() < MAX_SUBSCRIPTIONS || subscriptions.containsKey(digest);
    if (fits && (wanted.isEmpty() || !tables.isEmpty())) {
      Subscription subscription =
          subscriptions.computeIfAbsent(digest, unused -> new Subscription());
      subscription.tables =
          List.copyOf(merge(Stream.concat(subscription.tables.stream(), tables.stream())).values());
      index();
    }
  }

  /** Empty if any line is malformed. */
  private Map<Long, Set<String>> wantedColumns() {
    Map<Long, Set<String>> wanted = new HashMap<>();
    try {
      for (String line : lines) {
        String[] words = line.split(" ", -1);
        Set<String> columns =
            wanted.computeIfAbsent(
                Integer.toUnsignedLong(Integer.parseUnsignedInt(words[0])), oid -> new HashSet<>());
        Stream.of(words).skip(2).forEach(word -> columns.add(URLDecoder.decode(word, UTF_8)));
      }
      return wanted;
    } catch (IllegalArgumentException malformed) {
      return Map.of();
    }
  }

  private static SubscribedTable tableOf(ResultSet row, Map<Long, Set<String>> wanted)
      throws SQLException {
    Set<String> columns = namesIn(row, 4);
    columns.retainAll(wanted.get(row.getLong(1)));
    return new SubscribedTable(
        row.getLong(1), row.getString(2), columns, namesIn(row, 5), row.getBoolean(3));
  }

  private static Set<String> namesIn(ResultSet row, int column) throws SQLException {
    return new HashSet<>(List.of((String[]) row.getArray(column).getArray()));
  }

  private void index() {
    byName =
        merge(
            subscriptions.values().stream().flatMap(subscription -> subscription.tables.stream()));
  }

  private static Map<String, SubscribedTable> merge(Stream<SubscribedTable> oldestFirst) {
    return oldestFirst.collect(
        toMap(
            SubscribedTable::name,
            table -> table,
            (earlier, later) -> later.withColumnsOf(earlier)));
  }
}
