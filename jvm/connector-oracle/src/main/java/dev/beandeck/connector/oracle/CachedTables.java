package dev.beandeck.connector.oracle;

import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.Operation;
import dev.beandeck.connector.notifications.RepeatingInvalidator;
import dev.beandeck.connector.notifications.WatchedTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import oracle.jdbc.dcn.RowChangeDescription;
import oracle.jdbc.dcn.RowChangeDescription.RowOperation;
import oracle.jdbc.dcn.TableChangeDescription;
import oracle.jdbc.dcn.TableChangeDescription.TableOperation;
import org.eclipse.persistence.annotations.DatabaseChangeNotificationType;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.helper.DatabaseTable;
import org.eclipse.persistence.internal.identitymaps.CacheId;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.sessions.server.ServerSession;

/** The first table of each hierarchy, and the way from a changed row of it to the cached entry. */
final class CachedTables {
  private final Map<String, ClassDescriptor> roots = new TreeMap<>();
  private final Map<WatchedTable, List<ClassDescriptor>> tables = new LinkedHashMap<>();
  private final RepeatingInvalidator cache =
      new RepeatingInvalidator(this::invalidateNow, List.of());
  private final Map<ClassDescriptor, RowIdIndex> indexes = new HashMap<>();
  private final List<ClassDescriptor> descriptors = new ArrayList<>();
  private final ServerSession session;
  private final ChangeFeed feed;

  CachedTables(ServerSession session, ChangeFeed feed) {
    this.session = session;
    this.feed = feed;
    Map<String, List<ClassDescriptor>> byTable =
        session.getDescriptors().values().stream()
            .distinct()
            .filter(CachedTables::wantsNotification)
            .sorted(
                Comparator.comparing(ClassDescriptor::isChildDescriptor)
                    .thenComparing(ClassDescriptor::getAlias))
            .collect(
                Collectors.groupingBy(
                    entity -> firstTableOf(entity).getQualifiedNameDelimited(session.getPlatform()),
                    TreeMap::new,
                    Collectors.toList()));
    byTable.forEach(
        (sqlName, entities) -> {
          List<ClassDescriptor> tops =
              entities.stream().map(CachedTables::rootOf).distinct().toList();
          tops.forEach(root -> roots.put(root.getAlias(), root));
          tops.forEach(root -> indexes.put(root, new RowIdIndex(session, root)));
          descriptors.addAll(entities);
          List<String> names = entities.stream().map(ClassDescriptor::getAlias).toList();
          tables.put(
              new WatchedTable(
                  firstTableOf(entities.get(0)).getQualifiedName(), sqlName, names, List.of()),
              tops);
        });
  }

  void startIndexing() {
    descriptors.forEach(
        entity -> entity.getEventManager().addListener(indexes.get(rootOf(entity))));
  }

  void stopIndexing() {
    descriptors.forEach(
        entity -> entity.getEventManager().removeListener(indexes.get(rootOf(entity))));
  }

  List<WatchedTable> watched() {
    return List.copyOf(tables.keySet());
  }

  Map<DatabaseTable, ClassDescriptor> descriptorsByTable() {
    return roots.values().stream()
        .collect(
            Collectors.toMap(CachedTables::firstTableOf, root -> root, (first, second) -> first));
  }

  synchronized void deliver(TableChangeDescription change, String transaction) {
    for (WatchedTable table : tables.keySet()) {
      if (!TableNames.match(table.name(), change.getTableName())) {
        continue;
      }
      // Oracle names no rows after a schema change, or when a transaction has changed too many.
      RowChangeDescription[] rows = change.getRowChangeDescription();
      Set<TableOperation> operations = change.getTableOperations();
      if (rows == null
          || rows.length == 0
          || !Set.of(TableOperation.INSERT, TableOperation.UPDATE, TableOperation.DELETE)
              .containsAll(operations)) {
        invalidateAll(table, operationOn(operations));
      } else {
        Stream.of(rows)
            .forEach(
                row -> tables.get(table).forEach(root -> deliver(table, root, row, transaction)));
      }
    }
  }

  /** A null operation is for a table's first registration, which is no event. */
  synchronized void invalidateAll(WatchedTable table, Operation operation) {
    for (ClassDescriptor root : tables.get(table)) {
      cache.invalidate(root.getAlias(), null);
      if (operation != null) {
        feed.recordEvent(table, operation, root.getAlias(), null, null);
      }
    }
  }

  synchronized boolean hasPendingRepeats() {
    return cache.hasPendingRepeats();
  }

  synchronized void repeatDue() {
    cache.repeatDue();
  }

  private void deliver(
      WatchedTable table, ClassDescriptor root, RowChangeDescription row, String transaction) {
    String rowId = row.getRowid().stringValue();
    Optional<CacheKey> entry = indexes.get(root).entryAt(rowId);
    Set<RowOperation> operations = row.getRowOperations();
    Operation operation =
        operations.contains(RowOperation.DELETE)
            ? Operation.DELETE
            : operations.contains(RowOperation.UPDATE) ? Operation.UPDATE : Operation.INSERT;
    if (operation == Operation.UPDATE
        && transaction != null
        && entry.map(CacheKey::getTransactionId).filter(transaction::equals).isPresent()) {
      feed.recordSkippedOwnWrite(table);
      return;
    }
    if (operation == Operation.INSERT) {
      session.getIdentityMapAccessorInstance().invalidateQueryCache(root.getJavaClass());
    } else {
      cache.invalidate(root.getAlias(), rowId);
    }
    String id =
        entry
            .map(CacheKey::getKey)
            .filter(key -> !(key instanceof CacheId))
            .map(Object::toString)
            .orElse(null);
    feed.recordEvent(table, operation, root.getAlias(), id, rowId);
  }

  private void invalidateNow(String entity, String rowId) {
    ClassDescriptor root = roots.get(entity);
    if (rowId == null) {
      session.getIdentityMapAccessor().invalidateClass(root.getJavaClass());
    } else {
      indexes.get(root).invalidate(rowId);
    }
    session.getIdentityMapAccessorInstance().invalidateQueryCache(root.getJavaClass());
  }

  private static Operation operationOn(Set<TableOperation> operations) {
    return Stream.of(
            TableOperation.DROP,
            TableOperation.ALTER,
            TableOperation.DELETE,
            TableOperation.UPDATE,
            TableOperation.INSERT)
        .filter(operations::contains)
        .findFirst()
        .map(operation -> Operation.valueOf(operation.name()))
        .orElse(Operation.RESYNC);
  }

  private static boolean wantsNotification(ClassDescriptor descriptor) {
    return !descriptor.isDescriptorTypeAggregate()
        && !descriptor.isDescriptorForInterface()
        && !descriptor.isIsolated()
        && descriptor.getCachePolicy().getDatabaseChangeNotificationType()
            == DatabaseChangeNotificationType.INVALIDATE;
  }

  private static ClassDescriptor rootOf(ClassDescriptor descriptor) {
    return descriptor.isChildDescriptor()
        ? descriptor.getInheritancePolicy().getRootParentDescriptor()
        : descriptor;
  }

  /** Not {@code getTables}, whose return type differs between versions of EclipseLink. */
  private static DatabaseTable firstTableOf(ClassDescriptor descriptor) {
    return rootOf(descriptor).getDefaultTable();
  }
}
