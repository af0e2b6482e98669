package dev.beandeck.connector.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.shyiko.mysql.binlog.event.deserialization.GtidEventDataDeserializer;
import com.github.shyiko.mysql.binlog.io.ByteArrayInputStream;
import dev.beandeck.connector.jdbc.DatabaseClock;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.RowChange;
import dev.beandeck.connector.notifications.setup.ChangeCapture;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;

/**
 * Turns the events of one connection into changes. Whatever it does not understand changes every
 * table.
 */
final class EventReader implements BinlogConnection.Handler {

  /** Reads the schema as it is now. */
  interface SchemaSource {
    Schema reload() throws SQLException;
  }

  private static final int HEADER_BYTES = 19;
  private static final int TYPE_AT = 4;
  private static final int NEXT_OFFSET_AT = 13;
  private static final int FLAGS_AT = 17;
  private static final int CHECKSUM_BYTES = 4;
  private static final int IGNORABLE_FLAG = 0x80;
  private static final int MAX_PREPARED = 1_000;

  // The types of events. Those from 160 on are MariaDB's.
  private static final int QUERY = 2;
  private static final int ROTATE = 4;
  private static final int FORMAT_DESCRIPTION = 15;
  private static final int COMMIT = 16;
  private static final int TABLE_MAP = 19;
  private static final int GTID = 33;
  private static final int ANONYMOUS_GTID = 34;
  private static final int XA_PREPARE = 38;
  private static final int COMPRESSED_TRANSACTION = 40;
  private static final Set<Integer> INSERTS = Set.of(23, 30, 166, 169);
  private static final Set<Integer> UPDATES = Set.of(24, 31, 39, 167, 170);
  private static final Set<Integer> DELETES = Set.of(25, 32, 168, 171);

  /** Heartbeats, transaction ids, checkpoints, and the variables of statements. */
  private static final Set<Integer> WITHOUT_EFFECT =
      Set.of(3, 5, 9, 13, 14, 17, 27, 28, 29, 35, 36, 37, 41, 42, 160, 161, 162, 163, 164);

  private final ChangeCapture.Context context;
  private final SchemaSource schemaSource;
  private final LongConsumer onPosition;
  private final DatabaseClock clock;
  private final RowEvents rowEvents = new RowEvents();
  private final Transaction transaction = new Transaction();

  /** An XA transaction is logged when it is prepared, and may commit much later. */
  private final Map<String, List<RowChange>> prepared = new HashMap<>();

  private Schema schema;
  private String file;
  private boolean checksums;
  private String xaId;
  private Long committedNanos;

  /** {@code onPosition} hears after each event how far the log has been delivered. */
  EventReader(
      ChangeCapture.Context context,
      LogStatus start,
      SchemaSource schemaSource,
      DatabaseClock clock,
      LongConsumer onPosition)
      throws SQLException {
    this.context = context;
    this.schemaSource = schemaSource;
    this.clock = clock;
    this.onPosition = onPosition;
    schema = schemaSource.reload();
    file = start.file();
    checksums = start.checksums();
  }

  @Override
  public void accept(byte[] event, boolean complete) throws IOException, SQLException {
    ByteBuffer header = ByteBuffer.wrap(event).order(ByteOrder.LITTLE_ENDIAN);
    int type = Byte.toUnsignedInt(header.get(TYPE_AT));
    long offset = Integer.toUnsignedLong(header.getInt(NEXT_OFFSET_AT));
    byte[] body =
        Arrays.copyOfRange(
            event, HEADER_BYTES, event.length - (complete && checksums ? CHECKSUM_BYTES : 0));
    if (type == ROTATE) {
      offset = header.getLong(HEADER_BYTES);
      file = new String(body, Long.BYTES, body.length - Long.BYTES, UTF_8);
    } else if (type == FORMAT_DESCRIPTION) {
      checksums = event[event.length - CHECKSUM_BYTES - 1] == 1;
    } else if (!WITHOUT_EFFECT.contains(type)
        && (header.getShort(FLAGS_AT) & IGNORABLE_FLAG) == 0) {
      read(type, body, complete);
    }
    onPosition.accept(LogStatus.position(file, offset));
  }

  private void read(int type, byte[] body, boolean complete) throws IOException, SQLException {
    switch (type) {
      case GTID, ANONYMOUS_GTID ->
          committedNanos =
              clock.toNanoTime(
                  new GtidEventDataDeserializer()
                      .deserialize(new ByteArrayInputStream(body))
                      .getImmediateCommitTimestamp());
      case TABLE_MAP -> rowEvents.map(body, schema);
      case COMMIT -> deliver();
      case XA_PREPARE -> prepare(body[0] != 0);
      case QUERY -> run(LoggedStatement.in(body));
      case COMPRESSED_TRANSACTION -> changeEverything();
      default -> {
        if (INSERTS.contains(type) || UPDATES.contains(type) || DELETES.contains(type)) {
          readRows(type, body, complete);
        } else {
          schema = schemaSource.reload();
          changeEverything();
        }
      }
    }
  }

  private void readRows(int type, byte[] body, boolean complete) throws IOException {
    Operation operation =
        INSERTS.contains(type)
            ? Operation.INSERT
            : UPDATES.contains(type) ? Operation.UPDATE : Operation.DELETE;
    TableName table = rowEvents.tableOf(body).orElse(null);
    if (table == null) {
      transaction.addWhole(context.cache().tables(), Operation.RESYNC);
    } else if (schema.matters(table)) {
      Optional<List<RowEvents.Row>> rows =
          complete ? rowEvents.rowsOf(type, body) : Optional.empty();
      rows.ifPresentOrElse(
          read -> read.forEach(row -> transaction.addRow(schema, table, operation, row)),
          () ->
              transaction.addWhole(
                  operation == Operation.INSERT
                      ? schema.watchedAs(table)
                      : schema.reachedFrom(table),
                  operation));
    }
  }

  private void run(LoggedStatement statement) throws SQLException {
    if (statement.endsTransaction()) {
      deliver();
    } else if (statement.text().startsWith("xa ")) {
      statement.xa("end").ifPresent(id -> xaId = id);
      statement.xa("rollback").ifPresent(prepared::remove);
      statement.xa("commit").ifPresent(this::commitPrepared);
    } else if (statement.changesSchema()) {
      changeSchema(statement);
    } else if (!statement.hasNoEffect()) {
      // Through views, triggers and functions, a statement can write tables that it does not name.
      transaction.addWhole(context.cache().tables(), Operation.RESYNC);
    }
  }

  /**
   * The schema that is read here may be that of a later statement, which then invalidates the same
   * tables again.
   */
  private void changeSchema(LoggedStatement statement) throws SQLException {
    List<TableName> concerned =
        schema.tablesThatMatter().stream().filter(statement::mayConcern).toList();
    if (!concerned.isEmpty()) {
      concerned.forEach(
          table -> transaction.addWhole(schema.watchedAs(table), statement.operation()));
      Schema before = schema;
      schema = schemaSource.reload();
      // Its cascades may have been misjudged in the meantime.
      concerned.stream()
          .filter(table -> statement.operation() == Operation.ALTER)
          .forEach(table -> transaction.addWhole(before.reachedFrom(table), Operation.ALTER));
      transaction.take(null).forEach(context.dispatcher()::deliver);
    }
  }

  private void prepare(boolean commitsAtOnce) {
    if (commitsAtOnce) {
      deliver();
      return;
    }
    if (prepared.size() == MAX_PREPARED) {
      prepared.clear();
    }
    prepared.put(xaId, transaction.take(null));
    rowEvents.endTransaction();
  }

  /** One that is not known was prepared before this connection was opened. */
  private void commitPrepared(String id) {
    Optional.ofNullable(prepared.remove(id))
        .ifPresentOrElse(
            changes -> changes.forEach(context.dispatcher()::deliver), this::changeEverything);
  }

  private void changeEverything() {
    transaction.addWhole(context.cache().tables(), Operation.RESYNC);
    deliver();
  }

  private void deliver() {
    transaction.take(committedNanos).forEach(context.dispatcher()::deliver);
    rowEvents.endTransaction();
    committedNanos = null;
  }
}
