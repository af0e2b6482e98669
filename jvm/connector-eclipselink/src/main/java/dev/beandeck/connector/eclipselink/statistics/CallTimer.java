package dev.beandeck.connector.eclipselink.statistics;

import dev.beandeck.connector.eclipselink.staleness.StoredRows;
import dev.beandeck.connector.queries.QueryStatistics;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.databaseaccess.DatabaseCall;
import org.eclipse.persistence.queries.DatabaseQuery;

/** Times each statement from the moment it has a connection until its rows have been fetched. */
public final class CallTimer {

  /** Holds a class of the JDK's, so that a pooled thread does not keep an old deployment alive. */
  private static final ThreadLocal<long[]> STARTED_AT = ThreadLocal.withInitial(() -> new long[1]);

  private final QueryStatistics statistics;

  public CallTimer(QueryStatistics statistics) {
    this.statistics = statistics;
  }

  public void started() {
    STARTED_AT.get()[0] = System.nanoTime();
  }

  public void ended(Object call) {
    long startedAt = STARTED_AT.get()[0];
    if (startedAt != 0
        && call instanceof DatabaseCall statement
        && statement.getSQLString() != null) {
      record(statement, System.nanoTime() - startedAt);
    }
  }

  private void record(DatabaseCall statement, long nanos) {
    DatabaseQuery query = statement.getQuery();
    String name = query == null ? null : query.getName();
    ClassDescriptor entity = query == null ? null : query.getDescriptor();
    if (!StoredRows.QUERY_NAME.equals(name)) {
      statistics.record(
          statement.getSQLString(),
          name,
          entity == null ? null : entity.getAlias(),
          LoadingRelation.name(),
          nanos);
    }
  }
}
