package dev.beandeck.connector.unit;

import java.util.List;

/** A cached object whose row is gone, or differs in the given columns. */
public record StaleEntry(String id, boolean deleted, List<String> columns) {}
