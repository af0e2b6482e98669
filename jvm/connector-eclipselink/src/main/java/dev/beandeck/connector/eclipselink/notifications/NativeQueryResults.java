package dev.beandeck.connector.eclipselink.notifications;

import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.eclipselink.statistics.QueryCaches;
import java.time.Duration;
import java.util.List;
import org.eclipse.persistence.queries.ReadQuery;
import org.eclipse.persistence.sessions.server.ServerSession;

/**
 * The cached results of named native queries. EclipseLink does not know which tables they read, so
 * any change drops them all. For use by one thread at a time.
 */
final class NativeQueryResults {

  /** Listing every named query at every change would be slow. Repeats cover the gap. */
  private static final Duration LIST_KEPT = Duration.ofMillis(200);

  private final ServerSession session;
  private final QueryCaches caches;
  private List<ReadQuery> queries;
  private long listedNanos;

  NativeQueryResults(ServerSession session, Entities entities) {
    this.session = session;
    this.caches = new QueryCaches(session, entities);
  }

  void clear() {
    if (queries == null || System.nanoTime() - listedNanos > LIST_KEPT.toNanos()) {
      queries = caches.cachingQueries().stream().filter(ReadQuery::isCallQuery).toList();
      listedNanos = System.nanoTime();
    }
    queries.forEach(session.getIdentityMapAccessor()::clearQueryCache);
  }
}
