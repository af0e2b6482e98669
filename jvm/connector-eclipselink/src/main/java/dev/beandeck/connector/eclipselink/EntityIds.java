package dev.beandeck.connector.eclipselink;

import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.Refusal;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.helper.ConversionManager;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.internal.identitymaps.CacheId;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.mappings.foundation.AbstractDirectMapping;
import org.eclipse.persistence.sessions.DatabaseRecord;

/** Translates between ids as text and the keys under which EclipseLink caches an entity. */
record EntityIds(AbstractSession session, ClassDescriptor descriptor) {

  private static final Map<Class<?>, Function<String, Object>> PARSERS =
      Map.of(
          String.class, text -> text,
          Long.class, Long::valueOf,
          Integer.class, Integer::valueOf,
          Short.class, Short::valueOf,
          Byte.class, Byte::valueOf,
          BigInteger.class, BigInteger::new,
          BigDecimal.class, BigDecimal::new,
          UUID.class, EntityIds::parseUuid);

  /** The values of a key's columns. */
  static List<Object> columnValues(Object key) {
    return key instanceof CacheId parts ? Arrays.asList(parts.getPrimaryKey()) : List.of(key);
  }

  String toText(Object key) {
    List<Object> values = columnValues(key);
    return plainMapping()
        .map(mapping -> String.valueOf(mapping.getObjectValue(values.get(0), session)))
        .orElseGet(() -> values.stream().map(String::valueOf).collect(joining(",")));
  }

  /** Whether the id is one column that reads the same in the database and in Java. */
  boolean isPlain() {
    return plainMapping().isPresent();
  }

  Object toKey(String text) {
    AbstractDirectMapping mapping = plainMapping().orElseThrow(this::notPlain);
    if (text == null) {
      throw new Refusal("Give an id.");
    }
    var row = new DatabaseRecord();
    row.add(mapping.getField(), mapping.getFieldValue(parse(text, typeOf(mapping)), session));
    Object key = descriptor.getObjectBuilder().extractPrimaryKeyFromRow(row, session);
    if (key == null) {
      throw new Refusal("EclipseLink does not accept " + text + " as an id.");
    }
    return key;
  }

  private Object parse(String text, Class<?> type) {
    try {
      return PARSERS.get(type).apply(text);
    } catch (IllegalArgumentException malformed) {
      throw new Refusal(
          "\"%s\" is not an id of %s, whose ids are of type %s."
              .formatted(text, descriptor.getAlias(), type.getSimpleName()));
    }
  }

  private Optional<AbstractDirectMapping> plainMapping() {
    List<DatabaseField> columns = descriptor.getPrimaryKeyFields();
    if (columns.size() == 1
        && descriptor.getObjectBuilder().getMappingForField(columns.get(0))
            instanceof AbstractDirectMapping mapping
        && PARSERS.containsKey(typeOf(mapping))
        && (!mapping.hasConverter() || typeOf(mapping) == UUID.class)) {
      return Optional.of(mapping);
    }
    return Optional.empty();
  }

  private Refusal notPlain() {
    return new Refusal(
        "The id of %s is not a single number, text or UUID. Invalidate the whole type instead."
            .formatted(descriptor.getAlias()));
  }

  private static Class<?> typeOf(AbstractDirectMapping mapping) {
    return ConversionManager.getObjectClass(mapping.getAttributeClassification());
  }

  /** {@link UUID#fromString} alone takes "1-2-3-4-5", and so a UUID that lost a digit. */
  private static UUID parseUuid(String text) {
    UUID uuid = UUID.fromString(text);
    if (!uuid.toString().equalsIgnoreCase(text)) {
      throw new IllegalArgumentException(text);
    }
    return uuid;
  }
}
