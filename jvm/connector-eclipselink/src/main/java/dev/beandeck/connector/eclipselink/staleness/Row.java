package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import java.util.LinkedHashMap;
import java.util.Map;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.internal.sessions.AbstractRecord;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.mappings.DatabaseMapping.WriteType;
import org.eclipse.persistence.sessions.DatabaseRecord;

/** The column values of one entity. */
public record Row(Map<DatabaseField, Object> values) {

  /**
   * The row that the entry's object would be written as, less the attributes it has not loaded, and
   * with the foreign keys that the entry keeps for relations that are not cacheable.
   */
  public static Row of(
      CacheKey entry, Object entity, ClassDescriptor descriptor, AbstractSession session) {
    var written = new DatabaseRecord();
    for (DatabaseMapping mapping : EclipseLinkVersions.mappings(descriptor)) {
      if (isHeld(mapping, entity, descriptor)) {
        mapping.writeFromObjectIntoRow(entity, written, session, WriteType.UNDEFINED);
      }
    }
    Map<DatabaseField, Object> values = new LinkedHashMap<>();
    for (Object column : written.keySet()) {
      values.put((DatabaseField) column, written.get(column));
    }
    if (entry.hasProtectedForeignKeys()) {
      AbstractRecord keys = entry.getProtectedForeignKeys();
      for (DatabaseField column : descriptor.getForeignKeyValuesForCaching()) {
        if (!values.containsKey(column) && keys.containsKey(column)) {
          values.put(column, keys.get(column));
        }
      }
    }
    return new Row(values);
  }

  /** A relation to an entity that is not cacheable is left empty in the shared cache. */
  private static boolean isHeld(
      DatabaseMapping mapping, Object entity, ClassDescriptor descriptor) {
    return mapping.isCacheable()
        && (!descriptor.hasFetchGroupManager()
            || descriptor
                .getFetchGroupManager()
                .isAttributeFetched(entity, mapping.getAttributeName()));
  }
}
