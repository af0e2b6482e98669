package dev.beandeck.connector.eclipselink;

import static java.util.Comparator.comparing;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.WatchedTable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.persistence.annotations.DatabaseChangeNotificationType;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.databaseaccess.DatabasePlatform;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.helper.DatabaseTable;

/** The tables of the entities that want change notification, and the way back from row to entry. */
final class EntityTables implements Invalidator {

  private final Map<WatchedTable, List<CachedEntity>> entitiesByTable = new LinkedHashMap<>();

  EntityTables(Entities entities) {
    Map<DatabaseTable, List<CachedEntity>> stored = new LinkedHashMap<>();
    List<CachedEntity> parentsFirst =
        entities.all().stream()
            .filter(EntityTables::wantsNotification)
            .sorted(comparing(entity -> depthOf(entity.javaClass())))
            .toList();
    for (CachedEntity entity : parentsFirst) {
      for (DatabaseTable table : Portable.tables(entity.descriptor())) {
        stored.computeIfAbsent(table, unused -> new ArrayList<>()).add(entity);
      }
    }
    stored.forEach(
        (table, itsEntities) -> entitiesByTable.put(watch(table, itsEntities), itsEntities));
  }

  List<WatchedTable> watched() {
    return List.copyOf(entitiesByTable.keySet());
  }

  @Override
  public void invalidate(WatchedTable table, String id) {
    for (CachedEntity entity : entitiesByTable.get(table)) {
      keyOf(entity, id).ifPresentOrElse(entity::invalidate, entity::invalidateAll);
    }
  }

  /** An id that cannot be read stands for all: too much is slower, but too little is wrong. */
  private static Optional<Object> keyOf(CachedEntity entity, String id) {
    try {
      return Optional.ofNullable(id).map(entity::keyOf);
    } catch (Refusal unreadable) {
      return Optional.empty();
    }
  }

  private static WatchedTable watch(DatabaseTable table, List<CachedEntity> entities) {
    DatabasePlatform platform = entities.get(0).session().getPlatform();
    List<Optional<DatabaseField>> keyColumns =
        entities.stream().map(entity -> keyColumn(entity, table)).distinct().toList();
    Optional<DatabaseField> agreedKey =
        keyColumns.size() == 1 ? keyColumns.get(0) : Optional.empty();
    return new WatchedTable(
        table.getQualifiedName(),
        table.getQualifiedNameDelimited(platform),
        agreedKey.map(column -> column.getNameDelimited(platform)).orElse(null),
        entities.stream().map(CachedEntity::name).toList());
  }

  /** In a secondary or joined table the id may go by another name. */
  private static Optional<DatabaseField> keyColumn(CachedEntity entity, DatabaseTable table) {
    if (!entity.ids().isPlain()) {
      return Optional.empty();
    }
    ClassDescriptor descriptor = entity.descriptor();
    DatabaseField id = descriptor.getPrimaryKeyFields().get(0);
    return id.getTable().equals(table)
        ? Optional.of(id)
        : Optional.ofNullable(descriptor.getAdditionalTablePrimaryKeyFields().get(table))
            .map(columns -> columns.get(id));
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
