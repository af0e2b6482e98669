package dev.beandeck.connector.hibernate.model;

import dev.beandeck.connector.entries.ColumnValues;
import dev.beandeck.connector.entries.IdValues;
import dev.beandeck.connector.hibernate.compat.HibernateVersions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.persister.collection.AbstractCollectionPersister;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.stat.CacheableDataStatistics;

/** A cached collection. Its entries hold values, or for a relation the ids of the members. */
public record CollectionRole(CollectionPersister collection, String name) implements Role {
  CollectionRole(CollectionPersister collection) {
    this(collection, nameOf(collection));
  }

  private static String nameOf(CollectionPersister collection) {
    EntityPersister owner = collection.getOwnerEntityPersister();
    return HibernateVersions.entityName(owner)
        + collection.getRole().substring(owner.getEntityName().length());
  }

  @Override
  public String fullName() {
    return collection.getRole();
  }

  @Override
  public EntityPersister owner() {
    return collection.getOwnerEntityPersister();
  }

  @Override
  public CollectionDataAccess access() {
    return collection.getCacheAccessStrategy();
  }

  @Override
  public boolean isKeyedById() {
    return collection
        .getAttributeMapping()
        .getKeyDescriptor()
        .getTargetPart()
        .isEntityIdentifierMapping();
  }

  @Override
  public Object keyOf(Object id) {
    return access().generateCacheKey(id, collection, factory(), null);
  }

  @Override
  public Object idIn(Object key) {
    return access().getCacheKeyId(key);
  }

  @Override
  public CacheableDataStatistics statistics() {
    return factory().getStatistics().getCollectionStatistics(fullName());
  }

  @Override
  public List<Key> keys() {
    ForeignKeyDescriptor key = collection.getAttributeMapping().getKeyDescriptor();
    List<String> columns = new ArrayList<>();
    key.visitKeySelectables((index, column) -> columns.add(column.getSelectionExpression()));
    return List.of(new Key(key.getKeyTable(), columns));
  }

  @Override
  public List<String> querySpaces() {
    // In Hibernate 6.2 the interface declares another return type.
    return List.of(((AbstractCollectionPersister) collection).getCollectionSpaces());
  }

  @Override
  public void load(SessionImplementor session, List<Object> ids) {
    HibernateVersions.setFetchBatchSize(session, ids.size());
    for (Object id : ids) {
      var members =
          session.getPersistenceContextInternal().getCollection(new CollectionKey(collection, id));
      if (members != null) {
        members.forceInitialization();
      }
    }
  }

  @Override
  public List<ColumnValues> compare(Object cached, Object stored) {
    return List.of(
        new ColumnValues("members", membersOf(cached), stored == null ? null : membersOf(stored)));
  }

  @Override
  public String entityOf(Object value) {
    return name();
  }

  @Override
  public String versionOf(Object value) {
    return null;
  }

  @Override
  public List<String> blindSpots() {
    return collection.isOneToMany() || collection.isManyToMany()
        ? List.of("Only the ids of the members are compared, as the members are cached apart.")
        : List.of();
  }

  /** Where no order is stored the database may give any, so the members are put in one. */
  private List<Object> membersOf(Object value) {
    var entry =
        (CollectionCacheEntry) collection.getCacheEntryStructure().destructure(value, factory());
    List<Object> state = Arrays.stream(entry.getState()).map(ColumnValues::comparable).toList();
    return switch (collection.getCollectionSemantics().getCollectionClassification()) {
      case LIST, ARRAY -> state;
      case BAG, SET, SORTED_SET, ORDERED_SET -> sorted(state.stream());
      case ID_BAG, MAP, SORTED_MAP, ORDERED_MAP ->
          sorted(
              IntStream.range(0, state.size() / 2)
                  .mapToObj(pair -> state.subList(2 * pair, 2 * pair + 2)));
    };
  }

  private static List<Object> sorted(Stream<Object> members) {
    return members
        .sorted(
            (left, right) ->
                IdValues.compare(List.of(String.valueOf(left)), List.of(String.valueOf(right))))
        .toList();
  }
}
