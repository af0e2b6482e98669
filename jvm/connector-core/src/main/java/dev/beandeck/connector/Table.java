package dev.beandeck.connector;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The columns of a table in a snapshot, which names them once instead of in every row. */
public final class Table<T> {

  private final Map<String, Function<? super T, ?>> columns = new LinkedHashMap<>();

  public Table<T> column(String name, Function<? super T, ?> cell) {
    columns.put(name, cell);
    return this;
  }

  /** Reads one row from each subject. */
  public JsonObject of(List<? extends T> subjects) {
    return new JsonObject()
        .put("columns", columns.keySet())
        .put("rows", subjects.stream().map(this::row).toList());
  }

  private List<?> row(T subject) {
    List<Object> cells = new ArrayList<>(columns.size());
    for (Function<? super T, ?> cell : columns.values()) {
      cells.add(cell.apply(subject));
    }
    return cells;
  }
}
