package dev.beandeck.connector.eclipselink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.entries.IdValues;
import java.math.BigDecimal;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.identitymaps.CacheId;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.sessions.DatabaseRecord;

/**
 * Translates between ids as text and the keys under which EclipseLink caches an entity. An id of
 * several parts is form-encoded, by name, as in {@code hall=A&number=12}.
 */
final class EntityIds {

  /** More digits after the point than a database gives a decimal key. */
  private static final int MOST_DECIMALS = 38;

  private final AbstractSession session;
  private final ClassDescriptor descriptor;
  private final List<IdPart> parts;
  private final int[] placesInKey;

  EntityIds(AbstractSession session, ClassDescriptor descriptor) {
    this.session = session;
    this.descriptor = descriptor;
    List<IdPart> inKeyOrder = IdPart.allOf(descriptor);
    parts = inKeyOrder.stream().sorted(comparing(IdPart::name)).toList();
    placesInKey = parts.stream().mapToInt(inKeyOrder::indexOf).toArray();
  }

  List<IdPart> parts() {
    return parts;
  }

  /** The values of a key's columns. */
  static List<Object> columnValues(Object key) {
    return key instanceof CacheId parts ? Arrays.asList(parts.getPrimaryKey()) : List.of(key);
  }

  List<Object> valuesOf(Object key) {
    List<Object> columns = columnValues(key);
    var values = new Object[parts.size()];
    Arrays.setAll(values, i -> parts.get(i).valueOf(columns.get(placesInKey[i]), session));
    return Arrays.asList(values);
  }

  String toText(Object key) {
    List<Object> values = valuesOf(key);
    if (parts.size() == 1) {
      return IdValues.toText(values.get(0));
    }
    return IntStream.range(0, parts.size())
        .mapToObj(
            i ->
                parts.get(i).name()
                    + "="
                    + URLEncoder.encode(IdValues.toText(values.get(i)), UTF_8))
        .collect(joining("&"));
  }

  /** The id of a row, from its key's columns as the database prints them. Empty if in doubt. */
  Optional<String> fromColumnTexts(List<String> inKeyOrder) {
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
  List<Object> toKeys(String text) {
    if (text == null) {
      throw new Refusal("Give an id.");
    }
    List<Object> values = parse(text);
    List<Object> keys = new ArrayList<>(List.of(keyOf(values, text)));
    for (int scale = 0;
        scale <= MOST_DECIMALS && values.stream().anyMatch(BigDecimal.class::isInstance);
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

  private List<Object> parse(String text) {
    if (parts.size() == 1) {
      return List.of(parse(text, parts.get(0)));
    }
    Options given;
    try {
      given = Options.parse(text, parts.stream().map(IdPart::name).toArray(String[]::new));
    } catch (Refusal malformed) {
      throw notComposite(text);
    }
    return parts.stream()
        .map(part -> parse(given.text(part.name()).orElseThrow(() -> notComposite(text)), part))
        .toList();
  }

  private Object parse(String text, IdPart part) {
    Optional<Object> value =
        IdValues.canParse(part.type()) ? IdValues.parse(text, part.type()) : Optional.empty();
    return value.orElseThrow(
        () ->
            new Refusal(
                "\"%s\" does not fit the id of %s, where %s is of type %s."
                    .formatted(
                        text, descriptor.getAlias(), part.name(), part.type().getSimpleName())));
  }

  private Refusal notComposite(String text) {
    String form = parts.stream().map(part -> part.name() + "=…").collect(joining("&"));
    return new Refusal(
        "\"%s\" is not an id of %s, whose ids are written %s."
            .formatted(text, descriptor.getAlias(), form));
  }
}
