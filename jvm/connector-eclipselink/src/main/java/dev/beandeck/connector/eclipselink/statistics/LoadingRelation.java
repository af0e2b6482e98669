package dev.beandeck.connector.eclipselink.statistics;

import org.eclipse.persistence.mappings.DatabaseMapping;

/**
 * The relation that this thread is loading. The statement cannot tell: EclipseLink hands a to-one
 * load to the same query that serves {@code find}.
 */
public final class LoadingRelation {

  /** Null again after each load, so a pooled thread does not keep an old deployment alive. */
  private static final ThreadLocal<DatabaseMapping> CURRENT = new ThreadLocal<>();

  private LoadingRelation() {}

  /** Returns the one before it, which may be null, to be put back when the load ends. */
  public static DatabaseMapping swap(DatabaseMapping relation) {
    DatabaseMapping outer = CURRENT.get();
    CURRENT.set(relation);
    return outer;
  }

  /** Such as "Book.author", or null. */
  static String name() {
    DatabaseMapping relation = CURRENT.get();
    return relation == null || relation.getDescriptor() == null
        ? null
        : relation.getDescriptor().getAlias() + "." + relation.getAttributeName();
  }
}
