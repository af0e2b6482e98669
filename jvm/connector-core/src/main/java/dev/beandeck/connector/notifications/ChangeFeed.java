package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import java.lang.System.Logger.Level;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** What a listener reports about itself: its state, its tables and the events it has received. */
public final class ChangeFeed {

  private static final System.Logger LOG = System.getLogger(ChangeFeed.class.getName());

  private static final Table<TableStatus> TABLES =
      new Table<TableStatus>()
          .column("table", status -> status.table.name())
          .column("entities", status -> status.table.entities())
          .column("registered", status -> status.registered)
          .column(
              "error", status -> status.faults.isEmpty() ? null : status.faults.get(0).summary())
          .column("events", status -> status.events)
          .column("lastEventAt", status -> status.lastEventAt)
          .column("everRegistered", status -> status.everRegistered)
          .column("faults", status -> status.faults.stream().map(Fault::toJson).toList())
          .column("registration", status -> status.registration)
          .column("ownSkipped", status -> status.ownSkipped)
          .column("notes", status -> status.notes.stream().map(Fault::toJson).toList());

  private final String source;
  private final String method;
  private final Heartbeat heartbeat;
  private final EventBuffer events;
  private final Freshness freshness = new Freshness();
  private final Map<WatchedTable, TableStatus> tables = new LinkedHashMap<>();
  private String state = "connecting";
  private long stateNanos = System.nanoTime();
  private Fault fault;
  private Fault lastFault;
  private long interruptions;
  private Long checkedNanos;
  private Fault checkFault;
  private String user;
  private JsonObject server;
  private List<Fault> clearFaults = List.of();

  /** For a source that has no heartbeat. */
  public ChangeFeed(String source) {
    this(source, null);
  }

  public ChangeFeed(String source, Heartbeat heartbeat) {
    this(source, source, heartbeat, new EventBuffer());
  }

  /**
   * @param source the database
   * @param method how its changes are captured
   * @param events may go on from an earlier feed of the unit
   */
  public ChangeFeed(String source, String method, Heartbeat heartbeat, EventBuffer events) {
    this.source = source;
    this.method = method;
    this.heartbeat = heartbeat;
    this.events = events;
  }

  /** A table that was watched before keeps its counts. */
  public synchronized void connecting(List<WatchedTable> watched) {
    enter("connecting", null);
    tables.keySet().retainAll(watched);
    watched.forEach(table -> tables.computeIfAbsent(table, TableStatus::new));
  }

  public synchronized void listening() {
    enter("listening", null);
  }

  /** For a pause that ends by itself, as when another node takes over reading the log. */
  public synchronized void interrupted(Fault cause) {
    if (state.equals("listening")) {
      interruptions++;
      lastFault = cause;
      enter("connecting", null);
    }
  }

  /** A fault that lasts is logged once. */
  public synchronized void failed(Fault cause) {
    if (!cause.equals(fault)) {
      LOG.log(Level.WARNING, "Database changes are not reaching the cache: {0}", cause.summary());
    }
    if (state.equals("listening")) {
      interruptions++;
    }
    lastFault = cause;
    enter("failed", cause);
  }

  /** The tables' registrations have just been looked at, as this database user. */
  public synchronized void checked(String databaseUser) {
    checkedNanos = System.nanoTime();
    checkFault = null;
    user = databaseUser;
  }

  /** What the console needs to know of the server to judge the listener's effect on it. */
  public synchronized void describeServer(JsonObject facts) {
    server = facts;
  }

  /** Things that could be better about a table, and do not affect its health. */
  public synchronized void note(WatchedTable table, List<Fault> notes) {
    tables.get(table).notes = notes;
  }

  /** The tied application caches that cannot be cleared at present. */
  public synchronized void clearingFailed(List<Fault> faults) {
    clearFaults = faults;
  }

  public synchronized void checkFailed(Fault cause) {
    checkFault = cause;
  }

  /**
   * The table's changes are announced.
   *
   * @param registration the database's name for it, or null
   * @param warnings faults that do not make it miss a change
   */
  public synchronized void registered(
      WatchedTable table, String registration, List<Fault> warnings) {
    TableStatus status = tables.get(table);
    status.registered = true;
    status.everRegistered = true;
    status.registration = registration;
    status.faults = warnings;
  }

  public synchronized void unregistered(WatchedTable table, List<Fault> faults) {
    TableStatus status = tables.get(table);
    if (!faults.isEmpty() && !faults.equals(status.faults)) {
      LOG.log(
          Level.WARNING,
          "Changes to {0} are not reaching the cache: {1}",
          table.name(),
          faults.get(0).summary());
    }
    status.registered = false;
    status.registration = null;
    status.faults = faults;
  }

  /** The id and the row's address may be null. */
  public synchronized void recordEvent(
      WatchedTable table, Operation operation, String entity, String id, String rowId) {
    long now = System.currentTimeMillis();
    TableStatus status = tables.get(table);
    status.events++;
    status.lastEventAt = now;
    events.add(now, table, operation, entity, id, rowId);
    freshness.invalidated(table, entity, id);
  }

  /** Without the time of its commit, a change is taken to be as late as the last heartbeat. */
  void recordArrival(RowChange change) {
    if (change.committedNanos() != null) {
      double delayMs = Math.max(0, System.nanoTime() - change.committedNanos()) / 1e6;
      freshness.arrived(change.table(), delayMs, true);
    } else if (heartbeat != null && !change.rows().isEmpty()) {
      Optional.ofNullable(heartbeat.lagMs())
          .ifPresent(lagMs -> freshness.arrived(change.table(), lagMs, false));
    }
  }

  /**
   * Whether every change that was committed before this {@link System#nanoTime} has arrived. Empty
   * where there is no heartbeat to tell.
   */
  public synchronized Optional<Boolean> hasCaughtUpWith(long nanos) {
    return heartbeat == null || !state.equals("listening")
        ? Optional.empty()
        : Optional.of(heartbeat.hasReturnedOneSentAfter(nanos));
  }

  public synchronized List<WatchedTable> tables() {
    return List.copyOf(tables.keySet());
  }

  public Freshness freshness() {
    return freshness;
  }

  /** A change that this node made itself, and that its cache already has. */
  public synchronized void recordSkippedOwnWrite(WatchedTable table) {
    tables.get(table).ownSkipped++;
  }

  public EventBuffer events() {
    return events;
  }

  /** The {@code notifications} field of a unit's snapshot. */
  public synchronized JsonObject status() {
    return new JsonObject()
        .put("source", source)
        .put("state", state)
        .put("error", fault == null ? null : fault.summary())
        .put("tables", TABLES.of(List.copyOf(tables.values())))
        .put("stateAgeMs", msSince(stateNanos))
        .put("fault", toJson(fault))
        .put("lastFault", toJson(lastFault))
        .put("interruptions", interruptions)
        .put("user", user)
        .put("checkAgeMs", msSince(checkedNanos))
        .put("checkFault", toJson(checkFault))
        .put("heartbeat", heartbeat == null ? null : heartbeat.toJson())
        .put("method", method)
        .put("lastSequence", events.lastSequence())
        .put("server", server)
        .put("clearFaults", clearFaults.stream().map(Fault::toJson).toList())
        .put("stale", freshness.staleToJson());
  }

  static Long msSince(Long nanos) {
    return nanos == null ? null : TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - nanos);
  }

  private void enter(String newState, Fault cause) {
    if (!newState.equals(state)) {
      stateNanos = System.nanoTime();
    }
    state = newState;
    fault = cause;
  }

  private static JsonObject toJson(Fault fault) {
    return fault == null ? null : fault.toJson();
  }

  private static final class TableStatus {
    final WatchedTable table;
    boolean registered;
    boolean everRegistered;
    String registration;
    List<Fault> faults = List.of();
    List<Fault> notes = List.of();
    long events;
    long ownSkipped;
    Long lastEventAt;

    TableStatus(WatchedTable table) {
      this.table = table;
    }
  }
}
