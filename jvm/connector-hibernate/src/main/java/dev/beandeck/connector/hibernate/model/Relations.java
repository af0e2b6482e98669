package dev.beandeck.connector.hibernate.model;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.hibernate.compat.HibernateVersions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;

/**
 * Which table and columns each relation is loaded by, so that the console can name a statement's.
 */
public final class Relations {

  private Relations() {}

  public static List<JsonObject> of(SessionFactoryImplementor factory) {
    List<JsonObject> relations = new ArrayList<>();
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(
            owner ->
                owner.visitDeclaredAttributeMappings(
                    attribute -> describe(owner, attribute).ifPresent(relations::add)));
    return relations;
  }

  private static Optional<JsonObject> describe(EntityPersister owner, AttributeMapping attribute) {
    List<SelectableMapping> columns = new ArrayList<>();
    String entity = null;
    if (attribute instanceof PluralAttributeMapping collection) {
      collection.getKeyDescriptor().visitKeySelectables((index, column) -> columns.add(column));
    } else if (attribute instanceof ToOneAttributeMapping toOne) {
      entity = HibernateVersions.entityName(toOne.getEntityMappingType().getEntityPersister());
      ForeignKeyDescriptor key = toOne.getForeignKeyDescriptor();
      // The inverse side of a one-to-one is loaded by the other table's foreign key.
      (toOne.getSideNature() == ForeignKeyDescriptor.Nature.KEY
              ? key.getTargetPart()
              : key.getKeyPart())
          .forEachSelectable((index, column) -> columns.add(column));
    }
    if (columns.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new JsonObject()
            .put(
                "relation",
                HibernateVersions.entityName(owner) + "." + attribute.getAttributeName())
            .put("entity", entity)
            .put("ownerTable", tableOf(owner))
            .put("table", columns.get(0).getContainingTableExpression())
            .put("column", columns.get(0).getSelectionExpression()));
  }

  private static String tableOf(EntityPersister entity) {
    List<String> tables = new ArrayList<>();
    entity
        .getIdentifierMapping()
        .forEachSelectable((index, column) -> tables.add(column.getContainingTableExpression()));
    return tables.get(0);
  }
}
