package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import java.util.LinkedHashMap;
import java.util.Map;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.mappings.DatabaseMapping.WriteType;
import org.eclipse.persistence.sessions.DatabaseRecord;

/** The column values of one entity. */
public record Row(Map<DatabaseField, Object> values) {

  /** The row that the object would be written as, less the attributes it has not loaded. */
  public static Row of(Object entity, ClassDescriptor descriptor, AbstractSession session) {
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
