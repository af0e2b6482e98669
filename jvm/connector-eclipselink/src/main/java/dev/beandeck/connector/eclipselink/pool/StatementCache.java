package dev.beandeck.connector.eclipselink.pool;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Waiting;
import dev.beandeck.connector.discovery.Threads;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.eclipse.persistence.internal.databaseaccess.Accessor;
import org.eclipse.persistence.internal.databaseaccess.DatabaseAccessor;
import org.eclipse.persistence.internal.databaseaccess.DatabasePlatform;
import org.eclipse.persistence.sessions.server.ConnectionPool;
import org.eclipse.persistence.sessions.server.ServerSession;

/** The prepared statements that EclipseLink keeps on each connection of its own pools. */
public record StatementCache(ServerSession session) {

  private static final System.Logger LOG = System.getLogger(StatementCache.class.getName());
  private static final Duration MAX_WAIT = Duration.ofSeconds(1);

  public JsonObject details() {
    DatabasePlatform platform = session.getPlatform();
    return new JsonObject()
        .put("enabled", platform.shouldCacheAllStatements())
        .put("size", platform.getStatementCacheSize())
        .put("available", isAvailable());
  }

  public void requireAvailable() {
    if (!isAvailable()) {
      throw new Refusal(
          "The unit's connections come from a data source, and only its pool can cache statements.");
    }
  }

  /** The caches are emptied too, because a full one never shrinks to a lower limit. */
  public Outcome resize(int size) {
    Stream.concat(Stream.of(session.getLogin()), pools().stream().map(ConnectionPool::getLogin))
        .map(login -> (DatabasePlatform) login.getDatasourcePlatform())
        .forEach(
            platform -> {
              if (size > 0) {
                platform.setStatementCacheSize(size);
              }
              platform.setShouldCacheAllStatements(size > 0);
            });
    return clear();
  }

  /** On a thread of its own, as a driver may make it wait for the query a connection is running. */
  public Outcome clear() {
    var closed = new AtomicInteger();
    Thread closer =
        Threads.startDaemon("statements", () -> pools().forEach(pool -> empty(pool, closed)));
    Waiting.until(() -> !closer.isAlive(), MAX_WAIT);
    return Outcome.applied(
        closed.get(),
        closer.isAlive() ? "The rest are closed as their connections become free." : null);
  }

  private boolean isAvailable() {
    return !pools().isEmpty();
  }

  private List<ConnectionPool> pools() {
    return List.copyOf(PoolBean.ownPools(session).values());
  }

  private static void empty(ConnectionPool pool, AtomicInteger closed) {
    List<Accessor> used = EclipseLinkVersions.field(ConnectionPool.class, "connectionsUsed", pool);
    List<Accessor> connections =
        new PoolLock(pool)
            .holding(
                () ->
                    Stream.concat(pool.getConnectionsAvailable().stream(), used.stream()).toList());
    for (Statement statement :
        connections.stream().flatMap(connection -> takeStatements(connection).stream()).toList()) {
      try {
        statement.close();
        closed.incrementAndGet();
      } catch (SQLException failure) {
        LOG.log(
            System.Logger.Level.WARNING,
            "Cannot close a statement: {0}",
            Refusal.reasonFor(failure));
      }
    }
  }

  /**
   * A running statement is out of this map, so emptying it is safe on a busy connection.
   * EclipseLink's own clearing is not: it takes no lock, and closes the statement used for unbound
   * SQL as well.
   */
  private static List<Statement> takeStatements(Accessor connection) {
    Map<String, Statement> cache =
        connection instanceof DatabaseAccessor
            ? EclipseLinkVersions.field(DatabaseAccessor.class, "statementCache", connection)
            : null;
    if (cache == null) {
      return List.of();
    }
    synchronized (cache) {
      List<Statement> statements = List.copyOf(cache.values());
      cache.clear();
      return statements;
    }
  }
}
