package dev.beandeck.connector.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.shyiko.mysql.binlog.event.DeleteRowsEventData;
import com.github.shyiko.mysql.binlog.event.EventData;
import com.github.shyiko.mysql.binlog.event.EventType;
import com.github.shyiko.mysql.binlog.event.TableMapEventData;
import com.github.shyiko.mysql.binlog.event.UpdateRowsEventData;
import com.github.shyiko.mysql.binlog.event.WriteRowsEventData;
import com.github.shyiko.mysql.binlog.event.deserialization.DeleteRowsEventDataDeserializer;
import com.github.shyiko.mysql.binlog.event.deserialization.EventDataDeserializer;
import com.github.shyiko.mysql.binlog.event.deserialization.EventDeserializer;
import com.github.shyiko.mysql.binlog.event.deserialization.TableMapEventDataDeserializer;
import com.github.shyiko.mysql.binlog.event.deserialization.UpdateRowsEventDataDeserializer;
import com.github.shyiko.mysql.binlog.event.deserialization.WriteRowsEventDataDeserializer;
import com.github.shyiko.mysql.binlog.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads the rows of one transaction's events. Those of a table that does not matter are not
 * decoded.
 */
final class RowEvents {

  /** The cells of a row by their column's index. Unless the row image is full, some are absent. */
  record Image(Map<Integer, Object> cells) {}

  /** An update has two images: before and after. */
  record Row(List<Image> images) {}

  private static final int TABLE_ID_BYTES = 6;
  private static final int DATABASE_NAME_AT = 8;

  private final Map<Long, TableName> names = new HashMap<>();
  private final Map<Long, TableMapEventData> layouts = new HashMap<>();
  private final EventDeserializer library = new EventDeserializer();

  RowEvents() {
    library.setEventDataDeserializer(
        EventType.WRITE_ROWS, new WriteRowsEventDataDeserializer(layouts));
    library.setEventDataDeserializer(
        EventType.UPDATE_ROWS, new UpdateRowsEventDataDeserializer(layouts));
    library.setEventDataDeserializer(
        EventType.DELETE_ROWS, new DeleteRowsEventDataDeserializer(layouts));
    library.setEventDataDeserializer(
        EventType.EXT_WRITE_ROWS,
        new WriteRowsEventDataDeserializer(layouts).setMayContainExtraInformation(true));
    library.setEventDataDeserializer(
        EventType.EXT_UPDATE_ROWS,
        new UpdateRowsEventDataDeserializer(layouts).setMayContainExtraInformation(true));
    library.setEventDataDeserializer(
        EventType.EXT_DELETE_ROWS,
        new DeleteRowsEventDataDeserializer(layouts).setMayContainExtraInformation(true));
    library.setCompatibilityMode(EventDeserializer.CompatibilityMode.CHAR_AND_BINARY_AS_BYTE_ARRAY);
  }

  /**
   * A table map names the table of the events that follow. The library would read that name in the
   * JVM's default charset.
   */
  void map(byte[] body, Schema schema) throws IOException {
    int tableNameAt = DATABASE_NAME_AT + Byte.toUnsignedInt(body[DATABASE_NAME_AT]) + 2;
    var name = new TableName(textAt(body, DATABASE_NAME_AT), textAt(body, tableNameAt));
    long id = tableIdOf(body);
    names.put(id, name);
    layouts.remove(id);
    if (schema.matters(name)) {
      decode(new TableMapEventDataDeserializer(), body)
          .map(TableMapEventData.class::cast)
          .filter(layout -> layout.getColumnTypes().length == schema.columnCount(name))
          .ifPresent(layout -> layouts.put(id, layout));
    }
  }

  Optional<TableName> tableOf(byte[] body) throws IOException {
    return Optional.ofNullable(names.get(tableIdOf(body)));
  }

  /** Empty if they cannot be read, as with a type that the library does not know. */
  Optional<List<Row>> rowsOf(int type, byte[] body) {
    EventType known = EventType.byEventNumber(type);
    return EventType.isRowMutation(known)
        ? decode(library.getEventDataDeserializer(known), body).map(RowEvents::rowsIn)
        : Optional.empty();
  }

  void endTransaction() {
    names.clear();
    layouts.clear();
  }

  private static List<Row> rowsIn(EventData data) {
    if (data instanceof UpdateRowsEventData update) {
      return update.getRows().stream()
          .map(
              row ->
                  new Row(
                      List.of(
                          imageOf(update.getIncludedColumnsBeforeUpdate(), row.getKey()),
                          imageOf(update.getIncludedColumns(), row.getValue()))))
          .toList();
    }
    return data instanceof WriteRowsEventData insert
        ? rowsIn(insert.getIncludedColumns(), insert.getRows())
        : rowsIn(
            ((DeleteRowsEventData) data).getIncludedColumns(),
            ((DeleteRowsEventData) data).getRows());
  }

  private static List<Row> rowsIn(BitSet included, List<Serializable[]> rows) {
    return rows.stream().map(row -> new Row(List.of(imageOf(included, row)))).toList();
  }

  private static Image imageOf(BitSet included, Serializable[] values) {
    Map<Integer, Object> cells = new HashMap<>();
    included.stream().forEach(index -> cells.put(index, values[cells.size()]));
    return new Image(cells);
  }

  private static Optional<EventData> decode(EventDataDeserializer<?> decoder, byte[] body) {
    try {
      return Optional.of(decoder.deserialize(new ByteArrayInputStream(body)));
    } catch (IOException | RuntimeException unreadable) {
      return Optional.empty();
    }
  }

  private static long tableIdOf(byte[] body) throws IOException {
    return new ByteArrayInputStream(body).readLong(TABLE_ID_BYTES);
  }

  private static String textAt(byte[] body, int lengthAt) {
    return new String(body, lengthAt + 1, Byte.toUnsignedInt(body[lengthAt]), UTF_8);
  }
}
