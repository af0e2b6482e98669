package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a listener reports about itself: its state, its tables and the events it has heard. */
public final class ChangeFeed {

  private static final Table<TableStatus> TABLES =
      new Table<TableStatus>()
          .column("table", status -> status.table.name())
          .column("entities", status -> status.table.entities())
          .column("registered", status -> status.registered)
          .column("error", status -> status.error)
          .column("events", status -> status.events)
          .column("lastEventAt", status -> status.lastEventAt);

  private final String source;
  private final EventRing events = new EventRing();
  private final Map<WatchedTable, TableStatus> tables = new LinkedHashMap<>();
  private String state = "connecting";
  private String error;

  public ChangeFeed(String source) {
    this.source = source;
  }

  public synchronized void connecting(List<WatchedTable> watched) {
    state = "connecting";
    error = null;
    tables.clear();
    watched.forEach(table -> tables.put(table, new TableStatus(table)));
  }

  public synchronized void listening() {
    state = "listening";
    error = null;
  }

  /** Returns whether this is news, so that a fault that lasts is logged once. */
  public synchronized boolean failed(String reason) {
    boolean news = !reason.equals(error);
    state = "failed";
    error = reason;
    return news;
  }

  public synchronized void registered(WatchedTable table) {
    TableStatus status = tables.get(table);
    status.registered = true;
    status.error = null;
  }

  public synchronized void unregistered(WatchedTable table, String reason) {
    TableStatus status = tables.get(table);
    status.registered = false;
    status.error = reason;
  }

  public synchronized void heard(WatchedTable table, Operation operation, String id) {
    long now = System.currentTimeMillis();
    TableStatus status = tables.get(table);
    status.events++;
    status.lastEventAt = now;
    events.add(now, table, operation, id);
  }

  public EventRing events() {
    return events;
  }

  /** The {@code notifications} field of a unit's snapshot. */
  public synchronized JsonObject status() {
    return new JsonObject()
        .put("source", source)
        .put("state", state)
        .put("error", error)
        .put("tables", TABLES.of(List.copyOf(tables.values())));
  }

  private static final class TableStatus {
    final WatchedTable table;
    boolean registered;
    String error;
    long events;
    Long lastEventAt;

    TableStatus(WatchedTable table) {
      this.table = table;
    }
  }
}
