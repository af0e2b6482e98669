package dev.beandeck.connector.hibernate.model;

import dev.beandeck.connector.entries.ColumnValues;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hibernate.cache.spi.access.CachedDomainDataAccess;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.metamodel.RepresentationMode;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.stat.CacheableDataStatistics;

/**
 * What Hibernate caches under one name: an entity with all its subclasses, or a collection. Either
 * is found by the id of an entity, its owner. A value is what Hibernate hands to the cache.
 */
public interface Role {
  /** The columns of a table that hold the owner's id, in the order of the id's own. */
  record Key(String table, List<String> columns) {}

  /** Every root entity, and the collections that are cached, by name. */
  static List<Role> allOf(SessionFactoryImplementor factory) {
    List<Role> roles = new ArrayList<>();
    var model = factory.getMappingMetamodel();
    model.forEachEntityDescriptor(
        entity -> {
          if (entity.getEntityName().equals(entity.getRootEntityName()) && hasClass(entity)) {
            roles.add(new EntityRole(entity));
          }
        });
    model.forEachCollectionDescriptor(
        collection -> {
          if (collection.hasCache() && hasClass(collection.getOwnerEntityPersister())) {
            roles.add(new CollectionRole(collection));
          }
        });
    roles.sort(Comparator.comparing(Role::name));
    return roles;
  }

  /** Not so the entities that are maps, such as those of Envers. */
  private static boolean hasClass(EntityPersister entity) {
    return entity.getRepresentationStrategy().getMode() == RepresentationMode.POJO;
  }

  /** Such as {@code Product} or {@code Product.reviews}. */
  String name();

  /** Hibernate's own name for it, which starts with that of the class. */
  String fullName();

  EntityPersister owner();

  /** Null where it is not cached. */
  CachedDomainDataAccess access();

  /** Whether its entries are kept under the owner's id, and not under some other column. */
  boolean isKeyedById();

  Object keyOf(Object id);

  /** The id in the form that the cache keeps it in, with an array for each composite. */
  Object idIn(Object key);

  CacheableDataStatistics statistics();

  List<Key> keys();

  /** The tables by which Hibernate tells whether a query's results still hold. */
  List<String> querySpaces();

  /** Makes the session read the values of these owners, which it has found, from the database. */
  void load(SessionImplementor session, List<Object> ids);

  /** The stored value is null if the row is gone. */
  List<ColumnValues> compare(Object cached, Object stored);

  String entityOf(Object value);

  String versionOf(Object value);

  List<String> blindSpots();

  /** As the protocol names it. */
  default String kind() {
    return this instanceof EntityRole ? "entity" : "collection";
  }

  default SessionFactoryImplementor factory() {
    return owner().getFactory();
  }
}
