package dev.beandeck.connector.eclipselink.statistics;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.Entities;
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
   * The key's hash and the query's identity at this thread's latest miss. Numbers, because a pooled
   * thread that held an object would keep an undeployed application in memory.
   */
  private static final ThreadLocal<long[]> LAST_MISS = ThreadLocal.withInitial(() -> new long[2]);

  private final Entities entities;
  private final Map<Class<?>, Sampled> byClass = new HashMap<>();

  public KeySampling(Entities entities) {
    this.entities = entities;
    for (CachedEntity root : entities.roots()) {
      var sampled =
          new Sampled(
              root, new ReuseSampler(() -> expiryMsOf(root)), new EntryObjects(root).estimate());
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
    sample(byClass.get(query.getDescriptor().getJavaClass()), query, keyOf(query, session), hit);
  }

  public void foundNoRow(ReadObjectQuery query) {
    long[] miss = LAST_MISS.get();
    ClassDescriptor entity = query.getDescriptor();
    Sampled cache = entity == null ? null : byClass.get(entity.getJavaClass());
    if (cache != null && miss[1] == System.identityHashCode(query)) {
      miss[1] = 0;
      try {
        cache.sampler().foundNoRow(miss[0]);
      } catch (RuntimeException | LinkageError failure) {
        ConnectorErrors.log(failure);
      }
    }
  }

  public JsonObject report(CachedEntity entity) {
    entity.requireShared();
    Sampled cache = byClass.get(entity.javaClass());
    int entries = cache.root().identityMap().map(map -> map.getSize()).orElse(0);
    return cache
        .sampler()
        .toJson()
        .put("root", cache.root().name())
        .put("members", entities.hierarchyOf(entity).stream().map(CachedEntity::name).toList())
        .put("entries", entries)
        .put("entryBytes", cache.entrySize().bytes(entries).orElse(null))
        .put("heapBytes", Runtime.getRuntime().maxMemory());
  }

  @Override
  public void close() {
    byClass.values().forEach(cache -> cache.sampler().close());
  }

  private void sample(Sampled cache, ReadObjectQuery query, Object key, boolean hit) {
    if (key == null) {
      cache.sampler().recordLookupWithoutKey(hit);
      return;
    }
    long hash = KeyHash.of(key instanceof CacheId composite ? composite.getPrimaryKey() : key);
    LookupResult result = hit ? LookupResult.HIT : whyMissed(cache.root(), query, key);
    cache.sampler().recordLookup(hash, result);
    if (!hit) {
      long[] miss = LAST_MISS.get();
      miss[0] = hash;
      miss[1] = result == LookupResult.ABSENT ? System.identityHashCode(query) : 0;
    }
  }

  private Object keyOf(ReadObjectQuery query, AbstractSession session) {
    Object id = query.getSelectionId();
    if (id != null) {
      return id;
    }
    Expression criteria = query.getSelectionCriteria();
    AbstractRecord row = ARGUMENTS.get();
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

  private static long expiryMsOf(CachedEntity root) {
    return root.descriptor().getCacheInvalidationPolicy()
            instanceof TimeToLiveCacheInvalidationPolicy policy
        ? policy.getTimeToLive()
        : Long.MAX_VALUE;
  }
}
