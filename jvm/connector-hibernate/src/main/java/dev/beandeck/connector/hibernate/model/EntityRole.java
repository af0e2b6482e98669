package dev.beandeck.connector.hibernate.model;

import dev.beandeck.connector.entries.ColumnValues;
import dev.beandeck.connector.hibernate.compat.HibernateVersions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.entry.CacheEntry;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.property.access.internal.PropertyAccessStrategyBackRefImpl;
import org.hibernate.stat.CacheableDataStatistics;

/** An entity and its subclasses. */
public record EntityRole(EntityPersister owner, String name) implements Role {
  EntityRole(EntityPersister owner) {
    this(owner, HibernateVersions.entityName(owner));
  }

  @Override
  public String fullName() {
    return owner.getEntityName();
  }

  @Override
  public EntityDataAccess access() {
    return owner.getCacheAccessStrategy();
  }

  @Override
  public boolean isKeyedById() {
    return true;
  }

  @Override
  public Object keyOf(Object id) {
    return access().generateCacheKey(id, owner, factory(), null);
  }

  @Override
  public Object idIn(Object key) {
    return access().getCacheKeyId(key);
  }

  @Override
  public CacheableDataStatistics statistics() {
    return factory().getStatistics().getEntityStatistics(fullName());
  }

  @Override
  public List<Key> keys() {
    // Only a subclass knows of a secondary table of its own.
    return Stream.concat(Stream.of(owner), hierarchy().stream())
        .flatMap(entity -> keysOf(entity).stream())
        .distinct()
        .toList();
  }

  @Override
  public List<String> querySpaces() {
    return hierarchy().stream()
        .flatMap(entity -> Stream.of(entity.getSynchronizedQuerySpaces()))
        .distinct()
        .toList();
  }

  @Override
  public void load(SessionImplementor session, List<Object> ids) {
    // Finding them has done it.
  }

  @Override
  public List<ColumnValues> compare(Object cached, Object stored) {
    CacheEntry old = entryOf(cached);
    CacheEntry now = stored == null ? null : entryOf(stored);
    if (now != null && !now.getSubclass().equals(old.getSubclass())) {
      return List.of(new ColumnValues("class", entityOf(cached), entityOf(stored)));
    }
    if (old.isReferenceEntry()) {
      return List.of();
    }
    EntityPersister entity = entity(old.getSubclass());
    List<ColumnValues> columnValues = new ArrayList<>();
    for (int i = 0; i < entity.getPropertyNames().length; i++) {
      Object was = old.getDisassembledState()[i];
      Object is = now == null ? null : now.getDisassembledState()[i];
      if (isLoaded(was) && isLoaded(is)) {
        columnValues.addAll(columnValuesOf(entity, i, was, is));
      }
    }
    return columnValues;
  }

  @Override
  public String entityOf(Object value) {
    return HibernateVersions.entityName(entity(entryOf(value).getSubclass()));
  }

  @Override
  public String versionOf(Object value) {
    return Objects.toString(entryOf(value).getVersion(), null);
  }

  @Override
  public List<String> blindSpots() {
    List<String> spots = new ArrayList<>();
    for (EntityPersister entity : hierarchy()) {
      for (int i = 0; i < entity.getPropertyNames().length; i++) {
        String name = entity.getPropertyNames()[i];
        if (entity.getPropertyTypes()[i].isAnyType()) {
          spots.add("The attribute %s is not compared.".formatted(name));
        } else if (entity.getPropertyLaziness()[i]
            && !entity.getPropertyTypes()[i].isAssociationType()) {
          spots.add("The lazy attribute %s is not compared.".formatted(name));
        }
      }
    }
    return spots.stream().distinct().toList();
  }

  /** The root and all its subclasses. */
  public List<EntityPersister> hierarchy() {
    return owner.getSubclassEntityNames().stream().sorted().map(this::entity).toList();
  }

  private List<ColumnValues> columnValuesOf(
      EntityPersister entity, int property, Object cached, Object stored) {
    String name = entity.getPropertyNames()[property];
    var shape = new Shape(entity.getPropertyTypes()[property], factory());
    List<Shape.Leaf> leaves = shape.leaves(name);
    if (leaves.isEmpty()) {
      return List.of();
    }
    String[] columns = ((AbstractEntityPersister) entity).getPropertyColumnNames(name);
    List<Object> was = shape.valuesIn(cached);
    List<Object> is = shape.valuesIn(stored);
    List<ColumnValues> columnValues = new ArrayList<>();
    for (int i = 0; i < leaves.size(); i++) {
      Shape.Leaf leaf = leaves.get(i);
      // A formula has no column.
      boolean named = columns.length == leaves.size() && columns[i] != null;
      // Hibernate knows the types whose equals says nothing, such as a class that is kept as JSON.
      Object now = leaf.isSame(was.get(i), is.get(i)) ? was.get(i) : is.get(i);
      columnValues.add(new ColumnValues(named ? columns[i] : leaf.path(), was.get(i), now));
    }
    return columnValues;
  }

  private static List<Key> keysOf(EntityPersister entity) {
    List<Key> keys = new ArrayList<>();
    entity.visitConstraintOrderedTables(
        (table, keyColumns) -> {
          List<String> columns = new ArrayList<>();
          keyColumns.get().accept((index, column) -> columns.add(column.getSelectionExpression()));
          // They come with the root's table last.
          keys.add(0, new Key(table, columns));
        });
    return keys;
  }

  private static boolean isLoaded(Object value) {
    return !LazyPropertyInitializer.UNFETCHED_PROPERTY.equals(value)
        && !PropertyAccessStrategyBackRefImpl.UNKNOWN.equals(value);
  }

  private CacheEntry entryOf(Object value) {
    return (CacheEntry) owner.getCacheEntryStructure().destructure(value, factory());
  }

  private EntityPersister entity(String name) {
    return factory().getMappingMetamodel().getEntityDescriptor(name);
  }
}
