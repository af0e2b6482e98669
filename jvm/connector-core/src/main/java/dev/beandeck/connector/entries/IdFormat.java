package dev.beandeck.connector.entries;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.Refusal;
import java.net.URLEncoder;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How the protocol writes an entity's ids. One of several parts is form-encoded, as in {@code
 * hall=A&number=12}. The parts, and so the values, are in the order of their names.
 */
public record IdFormat(String entity, List<Part> parts) {
  /** One value of an id, under the name of its attribute. */
  public record Part(String name, Class<?> type) {}

  public String toText(List<Object> values) {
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

  /** Refuses a text that is no id of this entity. */
  public List<Object> parse(String text) {
    if (text == null) {
      throw new Refusal("Give an id.");
    }
    if (parts.size() == 1) {
      return List.of(parse(text, parts.get(0)));
    }
    Options given;
    try {
      given = Options.parse(text, parts.stream().map(Part::name).toArray(String[]::new));
    } catch (Refusal malformed) {
      throw notComposite(text);
    }
    return parts.stream()
        .map(part -> parse(given.text(part.name()).orElseThrow(() -> notComposite(text)), part))
        .toList();
  }

  /** The {@code idParts} of a cache's details. */
  public List<JsonObject> describe() {
    return parts.stream()
        .map(
            part ->
                new JsonObject().put("name", part.name()).put("type", part.type().getSimpleName()))
        .toList();
  }

  private Object parse(String text, Part part) {
    Optional<Object> value =
        IdValues.canParse(part.type()) ? IdValues.parse(text, part.type()) : Optional.empty();
    return value.orElseThrow(
        () ->
            new Refusal(
                "\"%s\" does not fit the id of %s, where %s is of type %s."
                    .formatted(text, entity, part.name(), part.type().getSimpleName())));
  }

  private Refusal notComposite(String text) {
    String form = parts.stream().map(part -> part.name() + "=…").collect(joining("&"));
    return new Refusal(
        "\"%s\" is not an id of %s, whose ids are written %s.".formatted(text, entity, form));
  }
}
