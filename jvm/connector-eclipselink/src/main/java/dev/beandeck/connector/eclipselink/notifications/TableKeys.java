package dev.beandeck.connector.eclipselink.notifications;

import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.helper.DatabaseTable;
import org.eclipse.persistence.mappings.AggregateCollectionMapping;
import org.eclipse.persistence.mappings.AggregateObjectMapping;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.mappings.DirectCollectionMapping;
import org.eclipse.persistence.mappings.ManyToManyMapping;
import org.eclipse.persistence.mappings.OneToManyMapping;
import org.eclipse.persistence.mappings.OneToOneMapping;
import org.eclipse.persistence.mappings.RelationTableMechanism;

/** Finds every table that an entity's cached state is read from, and its id's columns in each. */
final class TableKeys {

  /**
   * @param columns in the order of the entity's key; empty if the table does not hold all of it
   * @param stores whether the table is the entity's own
   */
  record Key(DatabaseTable table, List<DatabaseField> columns, boolean stores) {}

  private final ClassDescriptor descriptor;
  private final List<Key> keys = new ArrayList<>();

  private TableKeys(ClassDescriptor descriptor) {
    this.descriptor = descriptor;
  }

  static List<Key> of(ClassDescriptor descriptor) {
    var found = new TableKeys(descriptor);
    EclipseLinkVersions.tables(descriptor).forEach(found::addOwn);
    EclipseLinkVersions.mappings(descriptor).forEach(found::addRelated);
    return found.keys;
  }

  private void addOwn(DatabaseTable table) {
    Map<DatabaseField, DatabaseField> itself = new HashMap<>();
    descriptor.getPrimaryKeyFields().stream()
        .flatMap(id -> aliasesOf(id).stream())
        .filter(column -> column.getTable().equals(table))
        .forEach(column -> itself.put(column, column));
    keys.add(new Key(table, inKeyOrder(itself), true));
  }

  /** A relation whose foreign key is in the entity's own row needs no other table. */
  private void addRelated(DatabaseMapping mapping) {
    if (!mapping.isCacheable()) {
      return;
    }
    if (mapping instanceof AggregateObjectMapping embedded) {
      EclipseLinkVersions.mappings(embedded.getReferenceDescriptor()).forEach(this::addRelated);
    } else if (mapping instanceof ManyToManyMapping many) {
      addJoinTable(many.getRelationTableMechanism());
    } else if (mapping instanceof OneToOneMapping one && one.hasRelationTableMechanism()) {
      addJoinTable(one.getRelationTableMechanism());
    } else if (mapping instanceof OneToOneMapping one && !one.isForeignKeyRelationship()) {
      Map<DatabaseField, DatabaseField> targets = one.getSourceToTargetKeyFields();
      add(null, List.copyOf(targets.keySet()), List.copyOf(targets.values()));
    } else if (mapping instanceof DirectCollectionMapping values) {
      add(
          values.getReferenceTable(),
          sourcesOf(values),
          EclipseLinkVersions.get(values, "getReferenceKeyFields"));
    } else if (mapping instanceof OneToManyMapping
        || mapping instanceof AggregateCollectionMapping) {
      add(null, sourcesOf(mapping), EclipseLinkVersions.get(mapping, "getTargetForeignKeyFields"));
      if (sourcesOf(mapping).isEmpty()) {
        // Selected by an expression of the application's own.
        EclipseLinkVersions.tables(mapping.getReferenceDescriptor())
            .forEach(table -> keys.add(new Key(table, List.of(), false)));
      }
    }
  }

  private void addJoinTable(RelationTableMechanism join) {
    add(
        join.getRelationTable(),
        sourcesOf(join),
        EclipseLinkVersions.get(join, "getSourceRelationKeyFields"));
  }

  /** Without a table, it is that of the referring columns. */
  private void add(
      DatabaseTable table, List<DatabaseField> sources, List<DatabaseField> referring) {
    Map<DatabaseField, DatabaseField> bySource = new HashMap<>();
    for (int i = 0; i < sources.size(); i++) {
      bySource.put(sources.get(i), referring.get(i));
    }
    if (table != null || !referring.isEmpty()) {
      keys.add(
          new Key(
              table == null ? referring.get(0).getTable() : table, inKeyOrder(bySource), false));
    }
  }

  private List<DatabaseField> inKeyOrder(Map<DatabaseField, DatabaseField> bySource) {
    List<DatabaseField> ids = descriptor.getPrimaryKeyFields();
    List<DatabaseField> columns =
        ids.stream()
            .flatMap(id -> aliasesOf(id).stream().filter(bySource::containsKey).limit(1))
            .map(bySource::get)
            .toList();
    return columns.size() == ids.size() ? columns : List.of();
  }

  /** In a secondary or joined table the id may go by another name. */
  private Set<DatabaseField> aliasesOf(DatabaseField id) {
    Set<DatabaseField> aliases = new HashSet<>(Set.of(id));
    var joins = descriptor.getAdditionalTablePrimaryKeyFields().values();
    for (int hop = 0; hop < joins.size(); hop++) {
      for (Map<DatabaseField, DatabaseField> join : joins) {
        join.forEach(
            (one, other) -> {
              if (aliases.contains(one) || aliases.contains(other)) {
                aliases.addAll(List.of(one, other));
              }
            });
      }
    }
    return aliases;
  }

  private static List<DatabaseField> sourcesOf(Object mapping) {
    return EclipseLinkVersions.get(mapping, "getSourceKeyFields");
  }
}
