package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import java.util.List;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.queries.ReadObjectQuery;

/**
 * Under refreshOnlyIfNewer, EclipseLink ignores a row whose version is unchanged, even for an entry
 * that is invalid. So the setting is lifted for the one query, and others meanwhile refresh more.
 */
public final class ForcedReload {

  private ForcedReload() {}

  /** Whether invalidating could leave an entry as it is. */
  public static boolean isNeededFor(CachedEntity entity) {
    return !guardedIn(entity).isEmpty();
  }

  /** Makes sure that the next read gets the row as it is now. */
  public static void discard(CachedEntity entity, Object key) {
    entity.invalidate(key);
    if (isNeededFor(entity)) {
      run(entity, key);
    }
  }

  /** Returns whether the row exists. */
  public static boolean run(CachedEntity entity, Object key) {
    ReadObjectQuery query = queryFor(entity, key);
    query.refreshIdentityMapResult();
    List<ClassDescriptor> guarded = guardedIn(entity);
    guarded.forEach(descriptor -> descriptor.setShouldOnlyRefreshCacheIfNewerVersion(false));
    try {
      return entity.inClientSession(
          client -> {
            // A refresh reaches the shared copy of a protected entity only if the session has read
            // its own before.
            if (entity.descriptor().getCachePolicy().isProtectedIsolation()) {
              client.executeQuery(queryFor(entity, key));
            }
            return client.executeQuery(query) != null;
          });
    } finally {
      guarded.forEach(descriptor -> descriptor.setShouldOnlyRefreshCacheIfNewerVersion(true));
    }
  }

  private static ReadObjectQuery queryFor(CachedEntity entity, Object key) {
    var query = new ReadObjectQuery(entity.javaClass());
    query.setSelectionId(key);
    return query;
  }

  private static List<ClassDescriptor> guardedIn(CachedEntity entity) {
    return entity.session().getDescriptors().values().stream()
        .filter(ClassDescriptor::shouldOnlyRefreshCacheIfNewerVersion)
        .filter(descriptor -> entity.javaClass().isAssignableFrom(descriptor.getJavaClass()))
        .toList();
  }
}
