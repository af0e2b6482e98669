package dev.beandeck.connector.notifications.setup;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.notifications.ChangeDispatcher;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import dev.beandeck.connector.notifications.EventBuffer;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Heartbeat;
import dev.beandeck.connector.notifications.NotificationSetup;
import dev.beandeck.connector.notifications.OwnWrites;
import dev.beandeck.connector.notifications.WatchedTable;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Runs the listener of one unit, for any provider and method, and switches between methods. */
public final class UnitNotifications implements ChangeSource, NotificationSetup, AutoCloseable {
  /** The property of a unit that names its method. */
  public static final String PROPERTY = "beandeck.notifications";

  public static final String OFF = "off";

  private static final String NOT_CLEANED_UP =
      "Triggers of an earlier method may still be in the database. Apply this again to remove them. ";

  private final NotifiedUnit unit;
  private final EventBuffer events = new EventBuffer();
  private volatile Map<String, List<String>> ties = Map.of();
  private volatile String method = OFF;
  private volatile ChangeFeed feed;
  private volatile ChangeCapture.Listener listener;
  private TiedCaches tiedCaches;
  private boolean switchedByAdmin;
  private boolean closed = true;

  public UnitNotifications(NotifiedUnit unit) {
    this.unit = unit;
  }

  /**
   * Starts with the method that the unit's configuration names, unless an admin has chosen another.
   * Never throws: a failure is reported in the feed. It may be called again after a close.
   */
  public synchronized void start(String configured) {
    closed = false;
    listenBy(switchedByAdmin ? method : configured);
  }

  /** False for a unit that neither listens nor could. */
  public boolean isUsable() {
    return isOn() || unit.database() != null;
  }

  @Override
  public boolean isOn() {
    return !method.equals(OFF);
  }

  @Override
  public ChangeFeed feed() {
    return feed;
  }

  @Override
  public Outcome probe() {
    return running().probe();
  }

  @Override
  public Outcome reregister() {
    return running().reregister();
  }

  @Override
  public Optional<Scripts> scripts() {
    return Optional.of(running().scripts());
  }

  @Override
  public Optional<NotificationSetup> setup() {
    return Optional.of(this);
  }

  @Override
  public JsonObject describe() {
    return new JsonObject()
        .put("database", unit.database())
        .put("method", method)
        .put(
            "methods",
            ChangeMethod.availableOn(unit.database()).stream().map(ChangeMethod::id).toList())
        .put("ties", ties);
  }

  @Override
  public JsonObject readiness(String wanted, String furtherTables) {
    Map<String, List<String>> allTies = new HashMap<>(ties);
    allTies.put("", TiedCaches.parseTables(furtherTables));
    Connections connections = unit.connections();
    try (var cache = new TiedCaches(unit.cache(), allTies)) {
      ChangeCapture.Readiness found =
          ChangeMethod.named(wanted).captureOn(unit.database()).check(connections, cache);
      return new JsonObject()
          .put("obstacles", found.obstacles().stream().map(Fault::toJson).toList())
          .put("tableFaults", found.tableFaults().stream().map(Fault::toJson).toList())
          .put("tables", cache.tables().stream().map(WatchedTable::name).toList())
          .put("user", found.user())
          .put("sql", found.sql())
          .put("server", found.server())
          .put("usesPool", connections.dedicated().isEmpty());
    } catch (SQLException failure) {
      throw new Refusal("The database could not be checked: " + Refusal.reasonFor(failure));
    }
  }

  @Override
  public synchronized Outcome switchTo(String wanted) {
    requireOpen();
    if (!wanted.equals(OFF)) {
      // Either refuses here, before the listener that works has been stopped.
      ChangeMethod.named(wanted).captureOn(unit.database());
      unit.connections();
    }
    switchedByAdmin = true;
    if (!wanted.equals(method) || listener == null) {
      listenBy(wanted);
    }
    try {
      String leftOver = uninstallOtherMethods();
      return Outcome.applied(registeredTables(), leftOver);
    } catch (SQLException | RuntimeException | LinkageError failure) {
      return Outcome.incomplete(registeredTables(), NOT_CLEANED_UP + Refusal.reasonFor(failure));
    }
  }

  @Override
  public synchronized Outcome tie(String cache, String tables) {
    requireOpen();
    Map<String, List<String>> wanted = new TreeMap<>(ties);
    wanted.put(cache, TiedCaches.parseTables(tables));
    wanted.values().removeIf(List::isEmpty);
    if (!wanted.equals(ties)) {
      ties = wanted;
      listenBy(method);
    }
    return listener == null ? Outcome.applied(0) : listener.probe();
  }

  /** Leaves triggers in place, as the application may only be restarting. */
  @Override
  public synchronized void close() {
    closed = true;
    stopListening();
  }

  private void listenBy(String wanted) {
    stopListening();
    if (wanted.equals(OFF)) {
      method = OFF;
      return;
    }
    var heartbeat = new Heartbeat();
    String name = wanted.equals("postgresql") ? ChangeMethod.TRIGGERS.id() : wanted;
    String source = name.equals(ChangeMethod.BINLOG.id()) ? "mysql" : "postgresql";
    var next = new ChangeFeed(source, name, heartbeat, events);
    try {
      tiedCaches = new TiedCaches(unit.cache(), ties);
      next.connecting(tiedCaches.tables());
      ChangeCapture capture = ChangeMethod.named(name).captureOn(unit.database());
      var ownWrites = new OwnWrites();
      var dispatcher = new ChangeDispatcher(tiedCaches, ownWrites, unit.startCountingWork(), next);
      listener =
          capture.listener(
              new ChangeCapture.Context(
                  unit.connections(), tiedCaches, dispatcher, heartbeat, next));
      unit.listenerStarted(ownWrites, listener);
      tiedCaches.start(next);
      listener.start();
    } catch (RuntimeException | LinkageError failure) {
      stopListening();
      next.failed(Fault.causedBy(Fault.Code.START_FAILED, null, failure));
    }
    feed = next;
    method = name;
  }

  private void stopListening() {
    unit.listenerStopped();
    if (listener != null) {
      listener.close();
      listener = null;
    }
    if (tiedCaches != null) {
      tiedCaches.close();
      tiedCaches = null;
    }
  }

  private long registeredTables() {
    return listener == null ? 0 : listener.probe().affected();
  }

  /** Returns a remark on what other nodes still need in the database, or null. */
  private String uninstallOtherMethods() throws SQLException {
    try (var cache = new TiedCaches(unit.cache(), ties)) {
      for (ChangeMethod other : ChangeMethod.availableOn(unit.database())) {
        Optional<String> leftOver =
            other.id().equals(method)
                ? Optional.empty()
                : other.captureOn(unit.database()).uninstall(unit.connections(), cache);
        if (leftOver.isPresent()) {
          return leftOver.get();
        }
      }
      return null;
    }
  }

  private void requireOpen() {
    if (closed) {
      throw new Refusal("The unit is closed.");
    }
  }

  private ChangeCapture.Listener running() {
    return Optional.ofNullable(listener)
        .orElseThrow(() -> new Refusal("The listener has not started."));
  }
}
