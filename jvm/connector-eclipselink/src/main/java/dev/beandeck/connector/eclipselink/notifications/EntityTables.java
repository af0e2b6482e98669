package dev.beandeck.connector.eclipselink.notifications;

import static java.util.Comparator.comparing;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.eclipselink.model.EntityIds;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.WatchedTable;
import dev.beandeck.connector.notifications.WatchedTable.Link;
import dev.beandeck.connector.notifications.WatchedTables;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.persistence.annotations.DatabaseChangeNotificationType;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.databaseaccess.DatabasePlatform;
import org.eclipse.persistence.sessions.server.ServerSession;

/** The tables of the entities that want change notification, and the way back from row to entry. */
public final class EntityTables implements Invalidator {

  private static final System.Logger LOG = System.getLogger(EntityTables.class.getName());

  private record Watched(CachedEntity entity, EntityIds ids) {}

  private final Map<String, Watched> byName = new HashMap<>();
  private final WatchedTables tables = new WatchedTables();
  private final NativeQueryResults nativeResults;

  public EntityTables(ServerSession session) {
    var entities = new Entities(session);
    nativeResults = new NativeQueryResults(session, entities);
    entities.all().stream()
        .filter(EntityTables::wantsNotification)
        .sorted(comparing(entity -> depthOf(entity.javaClass())))
        .forEach(this::watch);
  }

  @Override
  public List<WatchedTable> tables() {
    return tables.all();
  }

  /** Empty for an entity that is not watched. */
  Optional<EntityIds> idsOf(String entity) {
    return Optional.ofNullable(byName.get(entity)).map(Watched::ids);
  }

  @Override
  public Optional<String> idOf(Link link, List<String> values) {
    return byName.get(link.entity()).ids().fromColumnTexts(values);
  }

  @Override
  public void invalidate(String name, String id) {
    Watched watched = byName.get(name);
    reloadWhateverTheVersion(watched.entity().descriptor());
    if (id == null) {
      watched.entity().invalidateAll();
    } else {
      watched.ids().toKeys(id).forEach(watched.entity()::invalidate);
    }
    nativeResults.clear();
  }

  /**
   * Under refreshOnlyIfNewer, EclipseLink makes an invalid entry valid again without reloading it
   * if the version is the same, as it is after most SQL and after any change to a relation.
   */
  private static void reloadWhateverTheVersion(ClassDescriptor descriptor) {
    if (descriptor.shouldOnlyRefreshCacheIfNewerVersion()) {
      descriptor.setShouldOnlyRefreshCacheIfNewerVersion(false);
      LOG.log(
          Level.WARNING,
          "Turned refreshOnlyIfNewer off for {0}, as it defeats change notification.",
          descriptor.getAlias());
    }
    if (descriptor.hasInheritance()) {
      descriptor
          .getInheritancePolicy()
          .getChildDescriptors()
          .forEach(EntityTables::reloadWhateverTheVersion);
    }
  }

  private void watch(CachedEntity entity) {
    byName.put(entity.name(), new Watched(entity, entity.ids()));
    DatabasePlatform platform = entity.session().getPlatform();
    String root = CachedEntity.rootOf(entity.descriptor()).getAlias();
    for (TableKeys.Key key : TableKeys.of(entity.descriptor())) {
      String sqlName = key.table().getQualifiedNameDelimited(platform);
      var link =
          new Link(
              entity.name(),
              root,
              key.columns().stream().map(column -> column.getNameDelimited(platform)).toList(),
              key.stores());
      tables.add(key.table().getQualifiedName(), sqlName, link);
    }
  }

  private static boolean wantsNotification(CachedEntity entity) {
    return entity.isShared()
        && entity.descriptor().getCachePolicy().getDatabaseChangeNotificationType()
            != DatabaseChangeNotificationType.NONE;
  }

  private static int depthOf(Class<?> type) {
    return type == null ? 0 : 1 + depthOf(type.getSuperclass());
  }
}
