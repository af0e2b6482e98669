package dev.beandeck.connector.eclipselink.model;

import static java.util.Comparator.comparing;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.entries.IdFormat;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.identitymaps.CacheId;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.sessions.DatabaseRecord;

/** Translates between ids as text and the keys under which EclipseLink caches an entity. */
public final class EntityIds {

  /** More digits after the point than a database gives a decimal key. */
  private static final int MAX_DECIMALS = 38;

  private final AbstractSession session;
  private final ClassDescriptor descriptor;
  private final List<IdPart> parts;
  private final IdFormat format;
  private final int[] placesInKey;

  EntityIds(AbstractSession session, ClassDescriptor descriptor) {
    this.session = session;
    this.descriptor = descriptor;
    List<IdPart> inKeyOrder = IdPart.allOf(descriptor);
    parts = inKeyOrder.stream().sorted(comparing(IdPart::name)).toList();
    format =
        new IdFormat(
            descriptor.getAlias(),
            parts.stream().map(part -> new IdFormat.Part(part.name(), part.type())).toList());
    placesInKey = parts.stream().mapToInt(inKeyOrder::indexOf).toArray();
  }

  public IdFormat format() {
    return format;
  }

  /** The values of a key's columns. */
  public static List<Object> columnValues(Object key) {
    return key instanceof CacheId parts ? Arrays.asList(parts.getPrimaryKey()) : List.of(key);
  }

  public List<Object> valuesOf(Object key) {
    List<Object> columns = columnValues(key);
    var values = new Object[parts.size()];
    Arrays.setAll(values, i -> parts.get(i).valueOf(columns.get(placesInKey[i]), session));
    return Arrays.asList(values);
  }

  public String toText(Object key) {
    return format.toText(valuesOf(key));
  }

  /** The id of a row, from its key's columns as the database prints them. Empty if in doubt. */
  public Optional<String> fromColumnTexts(List<String> inKeyOrder) {
    List<Object> values = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      parts.get(i).valueOfColumnText(inKeyOrder.get(placesInKey[i])).ifPresent(values::add);
    }
    try {
      return values.size() == parts.size()
          ? Optional.of(toText(keyOf(values, inKeyOrder.toString())))
          : Optional.empty();
    } catch (RuntimeException unacceptable) {
      return Optional.empty();
    }
  }

  /**
   * The key as the text spells it comes first. The others differ in the scale of a decimal: 1.5 and
   * 1.50 are one row to the database, but two keys to the cache.
   */
  public List<Object> toKeys(String text) {
    List<Object> values = format.parse(text);
    List<Object> keys = new ArrayList<>(List.of(keyOf(values, text)));
    for (int scale = 0;
        scale <= MAX_DECIMALS && values.stream().anyMatch(BigDecimal.class::isInstance);
        scale++) {
      int wanted = scale;
      keys.add(keyOf(values.stream().map(value -> rescaled(value, wanted)).toList(), text));
    }
    return keys;
  }

  private static Object rescaled(Object value, int scale) {
    return value instanceof BigDecimal number && number.stripTrailingZeros().scale() <= scale
        ? number.setScale(scale)
        : value;
  }

  private Object keyOf(List<Object> values, String text) {
    var row = new DatabaseRecord();
    for (int i = 0; i < parts.size(); i++) {
      row.add(parts.get(i).column(), parts.get(i).columnValueOf(values.get(i), session));
    }
    Object key = descriptor.getObjectBuilder().extractPrimaryKeyFromRow(row, session);
    if (key == null) {
      throw new Refusal("EclipseLink does not accept " + text + " as an id.");
    }
    return key;
  }
}
