package dev.beandeck.connector.notifications;

/**
 * One change that reached the cache.
 *
 * @param operation the name of an {@link Operation}
 * @param id null when the whole type was invalidated, or the source knows only the row's address
 * @param rowId the row's address in the database, where the source gives one
 */
public record ChangeEvent(
    long sequence,
    long at,
    String table,
    String operation,
    String entity,
    String id,
    String rowId) {}
