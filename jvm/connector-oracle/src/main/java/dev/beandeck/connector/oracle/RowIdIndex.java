package dev.beandeck.connector.oracle;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import oracle.sql.ROWID;
import org.eclipse.persistence.descriptors.CacheIndex;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.descriptors.DescriptorEvent;
import org.eclipse.persistence.descriptors.DescriptorEventAdapter;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.identitymaps.CacheId;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.identitymaps.IdentityMapManager;
import org.eclipse.persistence.platform.database.oracle.dcn.OracleChangeNotificationListener;
import org.eclipse.persistence.sessions.server.ServerSession;

/**
 * Finds the cached entries of one hierarchy by ROWID. EclipseLink indexes an entry only at its
 * first load, under whatever the platform makes of a ROWID, and under null if the query selected
 * none. This indexes it as text at every load, and remembers the entries whose ROWID is unknown.
 */
final class RowIdIndex extends DescriptorEventAdapter {

  private static final int MAX_UNINDEXED = 10_000;
  private static final DatabaseField COLUMN =
      new DatabaseField(OracleChangeNotificationListener.ROWID);

  private final ServerSession session;
  private final ClassDescriptor root;
  private final CacheIndex index;
  private final Set<Object> unindexed = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean overflowed = new AtomicBoolean();

  RowIdIndex(ServerSession session, ClassDescriptor root) {
    this.session = session;
    this.root = root;
    index = root.getCachePolicy().getCacheIndex(List.of(COLUMN));
  }

  Optional<CacheKey> entryAt(String rowId) {
    return Optional.ofNullable(
        caches().getCacheKeyByIndex(index, new CacheId(new Object[] {rowId}), false, root));
  }

  /** Also invalidates every entry whose ROWID is unknown, as it may be this one. */
  void invalidate(String rowId) {
    entryAt(rowId).ifPresent(entry -> entry.setInvalidationState(CacheKey.CACHE_KEY_INVALID));
    if (overflowed.getAndSet(false)) {
      session.getIdentityMapAccessor().invalidateClass(root.getJavaClass());
    }
    for (Object key : List.copyOf(unindexed)) {
      unindexed.remove(key);
      session.getIdentityMapAccessor().invalidateObject(key, root.getJavaClass());
    }
  }

  @Override
  public void postBuild(DescriptorEvent event) {
    try {
      Map<?, ?> row = EclipseLinkVersions.get(event, "getRecord");
      index(event.getSource(), row == null ? null : row.get(COLUMN));
    } catch (RuntimeException | LinkageError failure) {
      overflowed.set(true);
      ConnectorErrors.log(failure);
    }
  }

  @Override
  public void postRefresh(DescriptorEvent event) {
    postBuild(event);
  }

  /**
   * EclipseLink reads a new row's ROWID itself, but only its Oracle9Platform makes text of that.
   */
  @Override
  public void postMerge(DescriptorEvent event) {
    if (event.getChangeSet() != null
        && event.getChangeSet().isNew()
        && !session.getPlatform().isOracle9()) {
      markUnindexed(event.getChangeSet().getId());
    }
  }

  private void index(Object entity, Object rowId) {
    Object key =
        session
            .getDescriptor(entity)
            .getObjectBuilder()
            .extractPrimaryKeyFromObject(entity, session);
    CacheKey entry = caches().getCacheKeyForObjectForLock(key, root.getJavaClass(), root);
    if (entry == null || rowId == null) {
      markUnindexed(key);
    } else {
      String text = rowId instanceof ROWID oracles ? oracles.stringValue() : rowId.toString();
      caches().putCacheKeyByIndex(index, new CacheId(new Object[] {text}), entry, root);
    }
  }

  private void markUnindexed(Object key) {
    if (key != null && unindexed.size() < MAX_UNINDEXED) {
      unindexed.add(key);
    } else {
      overflowed.set(true);
    }
  }

  private IdentityMapManager caches() {
    return session.getIdentityMapAccessorInstance().getIdentityMapManager();
  }
}
