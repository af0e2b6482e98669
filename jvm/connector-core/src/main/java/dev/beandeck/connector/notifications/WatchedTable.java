package dev.beandeck.connector.notifications;

import java.util.List;

/**
 * A table whose changes must reach the cache.
 *
 * @param name the name to show
 * @param sqlName the name as the provider writes it in SQL, with its schema and quotes if any
 * @param entities those that depend on it, each before its subclasses
 * @param links the ways from a row to entries; empty for a source that finds them by other means
 */
public record WatchedTable(String name, String sqlName, List<String> entities, List<Link> links) {

  /**
   * Columns of the table that hold an entity's id.
   *
   * @param root the top of the entity's hierarchy, within which an id is unique
   * @param sqlColumns as the provider writes them; empty if none hold the id, so that every change
   *     counts for the whole type
   * @param stores whether the row is the entity's own, and not a member of one of its relations
   */
  public record Link(String entity, String root, List<String> sqlColumns, boolean stores) {}

  /** Those of all its links. */
  public List<String> sqlColumns() {
    return links.stream().flatMap(link -> link.sqlColumns().stream()).distinct().toList();
  }
}
