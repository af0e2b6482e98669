package dev.beandeck.connector.unit;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Settlement;

/** A persistence unit, whichever provider runs it. */
public interface UnitMXBean {

  /** All that one poll needs, as JSON. Reading it runs no SQL. */
  String getSnapshot();

  /** The same without the caches' names and settings, for a reader that has those already. */
  String getBrief();

  Settlement settle(String ticket);

  /** The settings that a poll leaves out, as JSON. */
  String getDetails();

  /** Options: those of {@link UnitChange}. */
  Outcome configure(String options, String ticket);

  Outcome clearStatementCache(String ticket);

  /** An empty name stands for all. */
  Outcome clearQueryCache(String name, String ticket);

  /** How far the check that was started with this ticket has got, as JSON. */
  String checkResult(String ticket);

  /** Stops the check that was started with the first ticket. */
  Outcome cancelCheck(String checkTicket, String ticket);

  /** The statements that reached the database, as JSON. */
  String queries();

  Outcome resetQueries(String ticket);

  /** The cache entries that are locked at this moment, as JSON. */
  String locks();
}
