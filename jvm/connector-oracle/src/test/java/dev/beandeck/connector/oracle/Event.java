package dev.beandeck.connector.oracle;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.reflect.Proxy;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import oracle.jdbc.dcn.DatabaseChangeEvent;
import oracle.jdbc.dcn.QueryChangeDescription;
import oracle.jdbc.dcn.RowChangeDescription;
import oracle.jdbc.dcn.RowChangeDescription.RowOperation;
import oracle.jdbc.dcn.TableChangeDescription;
import oracle.jdbc.dcn.TableChangeDescription.TableOperation;
import oracle.sql.ROWID;

/** An event as the driver's documentation describes it. */
@SuppressWarnings("deprecation")
final class Event extends DatabaseChangeEvent {
  private static final long serialVersionUID = 1L;

  private final long regId;
  private final EventType type;
  private final AdditionalEventType additional;
  private final transient TableChangeDescription[] tables;
  private String transaction = "1.1.1";

  Event(
      long regId,
      EventType type,
      AdditionalEventType additional,
      TableChangeDescription... tables) {
    super("stand-in");
    this.regId = regId;
    this.type = type;
    this.additional = additional;
    this.tables = tables.length == 0 ? null : tables;
  }

  /** A null ROWID gives an event without rows. */
  static Event change(long regId, String table, TableOperation operation, String rowId) {
    RowChangeDescription[] rows =
        rowId == null
            ? null
            : new RowChangeDescription[] {
              answering(
                  RowChangeDescription.class,
                  Map.of(
                      "getRowid",
                      new ROWID(rowId.getBytes(UTF_8)),
                      "getRowOperations",
                      EnumSet.of(RowOperation.valueOf(operation.name()))))
            };
    Map<String, Object> answers =
        new HashMap<>(
            Map.of("getTableName", "SHOP." + table, "getTableOperations", EnumSet.of(operation)));
    answers.put("getRowChangeDescription", rows);
    return new Event(
        regId,
        EventType.OBJCHANGE,
        AdditionalEventType.NONE,
        answering(TableChangeDescription.class, answers));
  }

  Event in(String id) {
    transaction = id;
    return this;
  }

  private static <T> T answering(Class<T> type, Map<String, Object> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) -> answers.get(method.getName())));
  }

  @Override
  public EventType getEventType() {
    return type;
  }

  @Override
  public AdditionalEventType getAdditionalEventType() {
    return additional;
  }

  @Override
  public TableChangeDescription[] getTableChangeDescription() {
    return tables;
  }

  @Override
  public QueryChangeDescription[] getQueryChangeDescription() {
    return null;
  }

  @Override
  public String getConnectionInformation() {
    return "";
  }

  @Override
  public String getDatabaseName() {
    return "stand-in";
  }

  @Override
  public int getRegistrationId() {
    return (int) regId;
  }

  @Override
  public long getRegId() {
    return regId;
  }

  @Override
  public byte[] getTransactionId() {
    return transaction.getBytes(UTF_8);
  }

  @Override
  public String getTransactionId(boolean bigEndian) {
    return transaction;
  }

  @Override
  public String toString() {
    return type.name();
  }
}
