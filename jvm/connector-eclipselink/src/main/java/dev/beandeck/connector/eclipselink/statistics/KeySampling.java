package dev.beandeck.connector.eclipselink.statistics;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.sizing.CacheCandidate;
import dev.beandeck.connector.sizing.EntrySizeEstimate;
import dev.beandeck.connector.sizing.KeyHash;
import dev.beandeck.connector.sizing.LookupResult;
import dev.beandeck.connector.sizing.ReuseSampler;
import java.util.HashMap;
import java.util.Map;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.descriptors.invalidation.TimeToLiveCacheInvalidationPolicy;
import org.eclipse.persistence.expressions.Expression;
import org.eclipse.persistence.internal.identitymaps.CacheId;
import org.eclipse.persistence.internal.identitymaps.CacheIdentityMap;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.sessions.AbstractRecord;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.queries.ReadObjectQuery;

/** Feeds the key of each lookup to the sampler of its identity map. */
public final class KeySampling implements AutoCloseable {

  private record Sampled(CachedEntity root, ReuseSampler sampler, EntrySizeEstimate entrySize) {}

  /** EclipseLink reports a hit or miss without the query's arguments, which hold the key. */
  private static final ThreadLocal<AbstractRecord> ARGUMENTS = new ThreadLocal<>();

  /**
   * The hash, query and start of this thread's latest miss, and whether the key was absent.
   * Numbers, because a pooled thread that held an object would keep an undeployed application in
   * memory.
   */
  private static final ThreadLocal<long[]> LAST_MISS = ThreadLocal.withInitial(() -> new long[4]);

  private static final int HASH = 0;
  private static final int QUERY = 1;
  private static final int START = 2;
  private static final int ABSENT = 3;

  private final Entities entities;
  private final Map<Class<?>, Sampled> byClass = new HashMap<>();

  private final UncachedLookups uncached;

  public KeySampling(Entities entities) {
    this.entities = entities;
    uncached = new UncachedLookups(entities);
    for (CachedEntity root : entities.roots()) {
      var sampled =
          new Sampled(
              root,
              new ReuseSampler(() -> expiryMsOf(root), () -> limitOf(root)),
              new EntryObjects(root).estimate());
      entities.hierarchyOf(root).forEach(member -> byClass.put(member.javaClass(), sampled));
    }
  }

  /** Returns what {@link #end} needs. A {@code find} carries its key, and is spared all this. */
  public boolean begin(ReadObjectQuery query, AbstractRecord row) {
    boolean keptArguments = query.getSelectionId() == null;
    if (keptArguments) {
      ARGUMENTS.set(row);
    }
    return keptArguments;
  }

  /** A query looks in the cache before it runs any other, so nothing needs to be put back. */
  public void end(boolean keptArguments) {
    if (keptArguments) {
      ARGUMENTS.set(null);
    }
  }

  ReuseSampler samplerOf(CachedEntity entity) {
    return byClass.get(entity.javaClass()).sampler();
  }

  /** For a lookup whose sampler is watching. */
  void recordLookup(ReadObjectQuery query, AbstractSession session, boolean hit) {
    sample(
        byClass.get(query.getDescriptor().getJavaClass()),
        query,
        keyOf(query, query.getSelectionId() == null ? ARGUMENTS.get() : null, session),
        hit);
  }

  public UncachedLookups uncached() {
    return uncached;
  }

  /** Call it after every lookup. The result is null if there is no row. */
  public void found(ReadObjectQuery query, Object result) {
    long[] miss = LAST_MISS.get();
    // Most lookups are hits, and must not pay for an identity hash.
    if (miss[QUERY] == 0) {
      return;
    }
    boolean isThatMiss = miss[QUERY] == System.identityHashCode(query);
    try {
      if (isThatMiss && query.getDescriptor() != null) {
        miss[QUERY] = 0;
        recordLoad(query.getDescriptor().getJavaClass(), miss, result);
      }
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  /** The root speaks for its hierarchy. */
  public long uncachedLookups(CachedEntity entity) {
    boolean isRoot = byClass.get(entity.javaClass()).root().javaClass().equals(entity.javaClass());
    return uncached
        .candidateFor(entity)
        .filter(candidate -> isRoot)
        .map(CacheCandidate::lookups)
        .orElse(0L);
  }

  public JsonObject report(CachedEntity entity) {
    Sampled cache = byClass.get(entity.javaClass());
    return uncached
        .candidateFor(entity)
        .map(CacheCandidate::toJson)
        .orElseGet(() -> reportOn(cache))
        .put("root", cache.root().name())
        .put("members", entities.hierarchyOf(entity).stream().map(CachedEntity::name).toList());
  }

  @Override
  public void close() {
    byClass.values().forEach(cache -> cache.sampler().close());
    uncached.close();
  }

  private static JsonObject reportOn(Sampled cache) {
    int entries = cache.root().identityMap().map(map -> map.getSize()).orElse(0);
    return cache
        .sampler()
        .toJson()
        .put("entries", entries)
        .put("entryBytes", cache.entrySize().bytes(entries).orElse(null));
  }

  private void recordLoad(Class<?> entity, long[] miss, Object result) {
    if (byClass.containsKey(entity)) {
      ReuseSampler sampler = byClass.get(entity).sampler();
      sampler.missTimer().loadedSince(miss[START]);
      if (result == null && miss[ABSENT] != 0) {
        sampler.foundNoRow(miss[HASH]);
      }
    }
  }

  private static void noteMiss(ReadObjectQuery query, long hash, boolean absent) {
    long[] miss = LAST_MISS.get();
    miss[HASH] = hash;
    miss[QUERY] = System.identityHashCode(query);
    miss[START] = System.nanoTime();
    miss[ABSENT] = absent ? 1 : 0;
  }

  static long hashOf(Object key) {
    return KeyHash.of(key instanceof CacheId composite ? composite.getPrimaryKey() : key);
  }

  private void sample(Sampled cache, ReadObjectQuery query, Object key, boolean hit) {
    if (key == null) {
      cache.sampler().recordLookupWithoutKey(hit);
      return;
    }
    long hash = hashOf(key);
    LookupResult result = hit ? LookupResult.HIT : whyMissed(cache.root(), query, key);
    cache.sampler().recordLookup(hash, result);
    if (!hit) {
      noteMiss(query, hash, result == LookupResult.ABSENT);
    }
  }

  static Object keyOf(ReadObjectQuery query, AbstractRecord row, AbstractSession session) {
    Object id = query.getSelectionId();
    if (id != null) {
      return id;
    }
    Expression criteria = query.getSelectionCriteria();
    return criteria == null || row == null
        ? null
        : query
            .getDescriptor()
            .getObjectBuilder()
            .extractPrimaryKeyFromExpression(true, criteria, row, session);
  }

  private static LookupResult whyMissed(CachedEntity root, ReadObjectQuery query, Object key) {
    if (query.shouldRefreshIdentityMapResult()
        || query.shouldRetrieveBypassCache()
        || !query.shouldMaintainCache()
        || !query.shouldCheckCache()
        || query.isLockQuery()) {
      return LookupResult.BYPASSED;
    }
    CacheKey entry = root.entry(key).orElse(null);
    if (entry == null) {
      return LookupResult.ABSENT;
    }
    if (entry.getInvalidationState() == CacheKey.CACHE_KEY_INVALID) {
      return LookupResult.INVALIDATED;
    }
    return root.isValid(entry) ? LookupResult.BYPASSED : LookupResult.EXPIRED;
  }

  /** The other types also hold what is beyond their size, for as long as there is room. */
  private static int limitOf(CachedEntity root) {
    ClassDescriptor descriptor = root.descriptor();
    return descriptor.getIdentityMapClass().equals(CacheIdentityMap.class)
        ? descriptor.getIdentityMapSize()
        : 0;
  }

  private static long expiryMsOf(CachedEntity root) {
    return root.descriptor().getCacheInvalidationPolicy()
            instanceof TimeToLiveCacheInvalidationPolicy policy
        ? policy.getTimeToLive()
        : Long.MAX_VALUE;
  }
}
