package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EntityIds;
import dev.beandeck.connector.entries.ColumnValues;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.persistence.expressions.Expression;
import org.eclipse.persistence.expressions.ExpressionBuilder;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.queries.ReportQuery;
import org.eclipse.persistence.queries.ReportQueryResult;
import org.eclipse.persistence.sessions.DatabaseRecord;

/** Reads rows with a report query, which builds no objects and so never touches the cache. */
public final class StoredRows {

  /** Keeps these reads out of the application's query statistics. */
  public static final String QUERY_NAME = "beandeck.storedRows";

  private static final int TIMEOUT_SECONDS = 10;

  private StoredRows() {}

  /** What the database holds for the same keys and columns. A deleted row is absent. */
  public static Map<Object, Row> matching(CachedEntity entity, Map<Object, Row> cachedRows) {
    List<DatabaseField> keyColumns = entity.descriptor().getPrimaryKeyFields();
    Set<DatabaseField> columns = new LinkedHashSet<>(keyColumns);
    cachedRows.values().forEach(row -> columns.addAll(row.values().keySet()));

    var builder = new ExpressionBuilder();
    var query = new ReportQuery(entity.javaClass(), builder);
    columns.forEach(
        column -> query.addAttribute(column.getQualifiedName(), builder.getField(column)));
    query.setSelectionCriteria(hasKeyAmong(builder, keyColumns, cachedRows.keySet()));

    query.setName(QUERY_NAME);
    query.setQueryTimeout(TIMEOUT_SECONDS);

    Map<List<Object>, Row> found = new HashMap<>();
    for (Object result : (List<?>) entity.inClientSession(client -> client.executeQuery(query))) {
      Map<DatabaseField, Object> values = new HashMap<>();
      for (DatabaseField column : columns) {
        values.put(column, ((ReportQueryResult) result).getByIndex(values.size()));
      }
      found.put(comparable(keyOf(entity, values)), new Row(values));
    }
    Map<Object, Row> stored = new HashMap<>();
    for (Object key : cachedRows.keySet()) {
      stored.computeIfAbsent(key, unused -> found.get(comparable(key)));
    }
    return stored;
  }

  /** An object that was persisted keeps its key as it was given, such as 1.5 for a stored 1.50. */
  private static List<Object> comparable(Object key) {
    return EntityIds.columnValues(key).stream().map(ColumnValues::comparable).toList();
  }

  private static Expression hasKeyAmong(
      ExpressionBuilder builder, List<DatabaseField> keyColumns, Collection<Object> keys) {
    List<List<Object>> rows = keys.stream().map(EntityIds::columnValues).toList();
    if (keyColumns.size() == 1) {
      return builder.getField(keyColumns.get(0)).in(rows.stream().map(row -> row.get(0)).toArray());
    }
    Expression anyKey = null;
    for (List<Object> row : rows) {
      Expression thisKey = null;
      for (int i = 0; i < keyColumns.size(); i++) {
        thisKey = builder.getField(keyColumns.get(i)).equal(row.get(i)).and(thisKey);
      }
      anyKey = thisKey.or(anyKey);
    }
    return anyKey;
  }

  private static Object keyOf(CachedEntity entity, Map<DatabaseField, Object> values) {
    var row = new DatabaseRecord();
    entity
        .descriptor()
        .getPrimaryKeyFields()
        .forEach(column -> row.add(column, values.get(column)));
    return entity.descriptor().getObjectBuilder().extractPrimaryKeyFromRow(row, entity.session());
  }
}
