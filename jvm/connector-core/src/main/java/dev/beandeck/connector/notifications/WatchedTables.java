package dev.beandeck.connector.notifications;

import dev.beandeck.connector.notifications.WatchedTable.Link;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Gathers the links of a unit's entities by table. Add an entity before its subclasses. */
public final class WatchedTables {
  private final Map<String, WatchedTable> tables = new LinkedHashMap<>();

  public WatchedTables() {}

  /** Goes on from tables that were gathered before. */
  public WatchedTables(List<WatchedTable> gathered) {
    gathered.forEach(table -> tables.put(keyOf(table.sqlName()), table));
  }

  public void add(String name, String sqlName, Link link) {
    tables.merge(
        keyOf(sqlName),
        new WatchedTable(name, sqlName, List.of(link.entity()), List.of(link)),
        (known, added) -> extended(known, link));
  }

  public List<WatchedTable> all() {
    return List.copyOf(tables.values());
  }

  private static String keyOf(String sqlName) {
    return sqlName.contains("\"") ? sqlName : sqlName.toLowerCase(Locale.ROOT);
  }

  /** A hierarchy shares one cache, so a subclass needs no link that its parent has. */
  private static WatchedTable extended(WatchedTable table, Link link) {
    List<String> entities = new ArrayList<>(table.entities());
    List<Link> links = new ArrayList<>(table.links());
    if (!entities.contains(link.entity())) {
      entities.add(link.entity());
    }
    if (links.stream()
        .noneMatch(
            known ->
                known.equals(
                    new Link(known.entity(), link.root(), link.sqlColumns(), link.stores())))) {
      links.add(link);
    }
    return new WatchedTable(
        table.name(), table.sqlName(), List.copyOf(entities), List.copyOf(links));
  }
}
