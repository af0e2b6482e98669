package dev.beandeck.connector.unit;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Settlement;
import java.util.List;

/** A persistence unit, whichever provider runs it. */
public interface UnitMXBean {

  /** All that one poll needs, as JSON. Reading it runs no SQL. */
  String getSnapshot();

  /** The same without the caches' names and settings, for a reader that has those already. */
  String getBrief();

  /** The identity hashes of the caches that hold its regions, so that no other MBean lists them. */
  default List<Integer> getStoreIds() {
    return List.of();
  }

  Settlement settle(String operationId);

  /** The settings that a poll leaves out, as JSON. */
  String getDetails();

  /** Options: those of {@link UnitChange}. */
  Outcome configure(String options, String operationId);

  Outcome clearStatementCache(String operationId);

  /** An empty name stands for all. */
  Outcome clearQueryCache(String name, String operationId);

  /** How far the check that was started with this operation id has got, as JSON. */
  String checkResult(String operationId);

  /** Stops the check that was started with the first operation id. */
  Outcome cancelCheck(String checkId, String operationId);

  /** The statements that reached the database, as JSON. */
  String queries();

  Outcome resetQueries(String operationId);

  /** The table and column by which each relation is loaded, as JSON. */
  default String relations() {
    return "{\"relations\":[]}";
  }

  /** The cache entries that are locked at this moment, as JSON. */
  String locks();
}
