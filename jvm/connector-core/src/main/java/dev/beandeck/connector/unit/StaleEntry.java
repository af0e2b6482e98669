package dev.beandeck.connector.unit;

import dev.beandeck.connector.JsonObject;
import java.util.List;

/** A cached object whose row is gone, or differs in the given columns. */
public record StaleEntry(String id, boolean deleted, List<String> columns) {
  public JsonObject toJson() {
    return new JsonObject().put("id", id).put("deleted", deleted).put("columns", columns);
  }
}
