package dev.beandeck.connector.notifications;

import java.util.List;

/**
 * A table whose changes must reach the cache.
 *
 * @param name the name to show
 * @param sqlName the name as the provider writes it in SQL, with its schema and quotes if any
 * @param sqlKeyColumn the column that holds the entity's id, written likewise; null if no single
 *     column does, so that every change counts for the whole table
 * @param entities those stored in it, each before its subclasses
 */
public record WatchedTable(
    String name, String sqlName, String sqlKeyColumn, List<String> entities) {}
