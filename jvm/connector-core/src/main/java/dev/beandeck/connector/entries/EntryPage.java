package dev.beandeck.connector.entries;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Options;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Selects one page of a cache's entries, keeping only the entries up to the end of that page in
 * memory.
 */
public final class EntryPage<T> {

  private static final int DEFAULT_LIMIT = 50;
  private static final int MAX_LIMIT = 500;

  private record Candidate<T>(List<Object> id, T entry) {}

  private final Comparator<Candidate<T>> order =
      (left, right) -> IdValues.compare(left.id(), right.id());
  private final PriorityQueue<Candidate<T>> lastFirst = new PriorityQueue<>(order.reversed());
  private final String text;
  private final int offset;
  private final int limit;
  private int total;

  public EntryPage(String encodedOptions) {
    Options options = Options.parse(encodedOptions, "text", "offset", "limit");
    text = options.text("text").orElse("");
    offset = options.integer("offset", 0, Integer.MAX_VALUE - MAX_LIMIT).orElse(0);
    limit = options.integer("limit", 1, MAX_LIMIT).orElse(DEFAULT_LIMIT);
  }

  /** The id's text is asked for only when there is something to search it for. */
  public void offer(T entry, List<Object> idParts, Supplier<String> idText) {
    if (!text.isEmpty()
        && !idText.get().contains(text)
        && idParts.stream().noneMatch(this::holdsText)) {
      return;
    }
    total++;
    var candidate = new Candidate<>(idParts, entry);
    if (lastFirst.size() < offset + limit) {
      lastFirst.add(candidate);
    } else if (order.compare(candidate, lastFirst.element()) < 0) {
      lastFirst.remove();
      lastFirst.add(candidate);
    }
  }

  public JsonObject toJson(Function<T, JsonObject> describe) {
    Deque<JsonObject> page = new ArrayDeque<>();
    while (lastFirst.size() > offset) {
      page.addFirst(describe.apply(lastFirst.remove().entry()));
    }
    return new JsonObject().put("total", total).put("entries", page);
  }

  /** So that a part of a composite id is found as it is typed, and not only as it is encoded. */
  private boolean holdsText(Object part) {
    return part instanceof String value && value.contains(text);
  }
}
