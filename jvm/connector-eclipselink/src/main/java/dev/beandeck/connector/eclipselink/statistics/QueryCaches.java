package dev.beandeck.connector.eclipselink.statistics;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.unit.ProviderUnit.QueryCache;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.descriptors.invalidation.CacheInvalidationPolicy;
import org.eclipse.persistence.descriptors.invalidation.TimeToLiveCacheInvalidationPolicy;
import org.eclipse.persistence.internal.identitymaps.IdentityMap;
import org.eclipse.persistence.internal.identitymaps.IdentityMapManager;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.queries.QueryResultsCachePolicy;
import org.eclipse.persistence.queries.ReadQuery;
import org.eclipse.persistence.sessions.server.ServerSession;

/** The results caches of a unit's named queries. */
public final class QueryCaches {

  private record Counters(LongAdder hits, LongAdder misses) {}

  private final ServerSession session;
  private final Entities entities;
  private final Map<String, Counters> countersByQuery = new ConcurrentHashMap<>();
  private volatile Collection<ReadQuery> lastListed = List.of();

  public QueryCaches(ServerSession session, Entities entities) {
    this.session = session;
    this.entities = entities;
  }

  /**
   * Looks in the cache just before the query does, because only some kinds of query report a hit to
   * the profiler.
   */
  public void executing(ReadQuery query, Map<?, ?> arguments, AbstractSession caller) {
    if (query.getName() == null || !query.shouldCacheQueryResults()) {
      return;
    }
    List<Object> values = arguments == null ? List.of() : new ArrayList<>(arguments.values());
    boolean hit =
        query.isPrepared()
            && caller.getIdentityMapAccessorInstance().getQueryResult(query, values, true) != null;
    Counters counters = countersOf(query);
    (hit ? counters.hits() : counters.misses()).increment();
  }

  public List<QueryCache> all() {
    return cachingQueries().stream().map(this::describe).toList();
  }

  public Outcome clear(String name) {
    List<ReadQuery> chosen =
        cachingQueries().stream()
            .filter(query -> name.isEmpty() || name.equals(query.getName()))
            .toList();
    if (chosen.isEmpty() && !name.isEmpty()) {
      throw new Refusal("No query named \"" + name + "\" has a results cache.");
    }
    int dropped = chosen.stream().mapToInt(this::countResults).sum();
    if (name.isEmpty()) {
      session.getIdentityMapAccessor().clearQueryCache();
    } else {
      chosen.forEach(session.getIdentityMapAccessor()::clearQueryCache);
    }
    return Outcome.applied(dropped);
  }

  /** Listed each time, because an application can name a query while it runs. */
  public Collection<ReadQuery> cachingQueries() {
    List<DatabaseQuery> named;
    try {
      named = new ArrayList<>(session.getAllQueries());
      for (CachedEntity entity : entities.all()) {
        named.addAll(EclipseLinkVersions.namedQueries(entity.descriptor()));
      }
    } catch (ConcurrentModificationException beingNamedJustNow) {
      return lastListed;
    }
    Map<String, ReadQuery> byName = new TreeMap<>();
    for (DatabaseQuery query : named) {
      if (query instanceof ReadQuery read
          && read.getName() != null
          && read.shouldCacheQueryResults()) {
        byName.putIfAbsent(read.getName(), read);
      }
    }
    lastListed = byName.values();
    return byName.values();
  }

  private QueryCache describe(ReadQuery query) {
    QueryResultsCachePolicy policy = query.getQueryResultsCachePolicy();
    ClassDescriptor entity =
        query.getReferenceClass() == null ? null : session.getDescriptor(query.getReferenceClass());
    return new QueryCache(
        query.getName(),
        entity == null ? null : entity.getAlias(),
        policy.getMaximumCachedResults(),
        policy.getCacheInvalidationPolicy() instanceof TimeToLiveCacheInvalidationPolicy age
            ? Long.valueOf(age.getTimeToLive())
            : null,
        countResults(query),
        countersOf(query).hits().sum(),
        countersOf(query).misses().sum());
  }

  /** Leaves out those that have expired, which stay in the map until they are replaced. */
  private int countResults(ReadQuery query) {
    Map<Object, IdentityMap> maps =
        EclipseLinkVersions.field(
            IdentityMapManager.class,
            "queryResults",
            session.getIdentityMapAccessorInstance().getIdentityMapManager());
    IdentityMap results = maps.get(query.getName());
    CacheInvalidationPolicy expiry =
        query.getQueryResultsCachePolicy().getCacheInvalidationPolicy();
    return results == null
        ? 0
        : (int)
            Collections.list(results.keys(false)).stream()
                .filter(result -> !expiry.isInvalidated(result))
                .count();
  }

  private Counters countersOf(ReadQuery query) {
    return countersByQuery.computeIfAbsent(
        query.getName(), unused -> new Counters(new LongAdder(), new LongAdder()));
  }
}
