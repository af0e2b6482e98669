package dev.beandeck.connector.eclipselink.model;

import dev.beandeck.connector.entries.IdValues;
import java.sql.Timestamp;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.helper.ConversionManager;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.mappings.AggregateObjectMapping;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.mappings.OneToOneMapping;
import org.eclipse.persistence.mappings.converters.EnumTypeConverter;
import org.eclipse.persistence.mappings.foundation.AbstractDirectMapping;

/**
 * One column of an entity's id. Its value is that of the attribute behind it, or the column's own
 * where the attribute's type has no text.
 *
 * @param mapping null where the column's own value is used
 */
record IdPart(String name, DatabaseField column, Class<?> type, AbstractDirectMapping mapping) {

  private static final Set<Class<?>> PLAIN_TYPES =
      Set.of(String.class, Boolean.class, LocalDate.class, java.sql.Date.class);

  /** In the order of the key's columns, which EclipseLink does not keep from start to start. */
  static List<IdPart> allOf(ClassDescriptor descriptor) {
    List<DatabaseField> columns = descriptor.getPrimaryKeyFields();
    return columns.stream().map(column -> of(descriptor, column)).toList();
  }

  Object valueOf(Object columnValue, AbstractSession session) {
    return mapping == null ? columnValue : mapping.getObjectValue(columnValue, session);
  }

  Object columnValueOf(Object value, AbstractSession session) {
    return mapping == null ? value : mapping.getFieldValue(value, session);
  }

  /** Empty unless the value surely reads the same in the database and in Java. */
  Optional<Object> valueOfColumnText(String text) {
    // Whether the blanks that pad a CHAR column belong to the key depends on the unit's settings.
    return mapping == null || text.endsWith(" ") || !isPlain()
        ? Optional.empty()
        : IdValues.parse(text, type);
  }

  private boolean isPlain() {
    if (type.isEnum()) {
      return mapping.getConverter() instanceof EnumTypeConverter;
    }
    return type == UUID.class
        || (!mapping.hasConverter()
            && (PLAIN_TYPES.contains(type) || Number.class.isAssignableFrom(type)));
  }

  private static IdPart of(ClassDescriptor descriptor, DatabaseField column) {
    DatabaseMapping mapping = descriptor.getObjectBuilder().getMappingForField(column);
    if (mapping instanceof AggregateObjectMapping embedded) {
      return of(embedded.getReferenceDescriptor(), column);
    }
    if (mapping instanceof OneToOneMapping relation) {
      Map<DatabaseField, DatabaseField> targets = relation.getSourceToTargetKeyFields();
      IdPart target = of(relation.getReferenceDescriptor(), targets.get(column));
      String name = relation.getAttributeName() + (targets.size() == 1 ? "" : "." + target.name());
      return new IdPart(name, column, target.type(), target.mapping());
    }
    if (mapping instanceof AbstractDirectMapping direct
        && IdValues.canParse(boxed(direct.getAttributeClassification()))) {
      return new IdPart(
          direct.getAttributeName(), column, boxed(direct.getAttributeClassification()), direct);
    }
    Class<?> columnType = mapping == null ? null : boxed(mapping.getFieldClassification(column));
    return new IdPart(
        mapping == null || mapping.getAttributeName() == null
            ? column.getName()
            : mapping.getAttributeName(),
        column,
        columnType == java.util.Date.class
            ? Timestamp.class
            : Objects.requireNonNullElse(columnType, String.class),
        null);
  }

  private static Class<?> boxed(Class<?> type) {
    return type == null ? null : ConversionManager.getObjectClass(type);
  }
}
