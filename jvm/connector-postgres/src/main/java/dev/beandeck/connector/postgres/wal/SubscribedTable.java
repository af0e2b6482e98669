package dev.beandeck.connector.postgres.wal;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;

/**
 * A table whose changes some node has asked for.
 *
 * @param columns those that are passed on
 * @param identity those whose old values are logged
 * @param fullIdentity whether the whole old row is logged at every update
 */
record SubscribedTable(
    long oid, String name, Set<String> columns, Set<String> identity, boolean fullIdentity) {

  /** This one is the more recent. Another table of the same name has replaced the earlier one. */
  SubscribedTable withColumnsOf(SubscribedTable earlier) {
    Set<String> all = new HashSet<>(columns);
    if (earlier.oid == oid) {
      all.addAll(earlier.columns);
    }
    return new SubscribedTable(oid, name, all, identity, fullIdentity);
  }

  /** The rows before and after, in the format that triggers use: one form-encoded line each. */
  String rowsOf(DecodedChange change) {
    Optional<Map<String, String>> old = change.readOldRow(columns);
    Map<String, String> row = change.readRow(columns);
    return switch (change.operation()) {
      case INSERT -> encode(row);
      case DELETE -> encode(withNulls(row));
      default ->
          encode(old.map(this::withNulls).orElseGet(() -> unchangedKeyOf(row))) + encode(row);
    };
  }

  private Map<String, String> withNulls(Map<String, String> old) {
    if (fullIdentity) {
      columns.forEach(column -> old.putIfAbsent(column, null));
    }
    return old;
  }

  /** No old row is logged if the key stayed the same, so that is all that is known of it. */
  private Map<String, String> unchangedKeyOf(Map<String, String> row) {
    Map<String, String> key = new HashMap<>(row);
    key.keySet().retainAll(identity);
    return key;
  }

  private static String encode(Map<String, String> row) {
    var line = new StringJoiner("&", "\n", "");
    row.forEach(
        (column, value) ->
            line.add(
                RelayProtocol.escape(column)
                    + (value == null ? "" : "=" + RelayProtocol.escape(value))));
    return line.toString();
  }
}
