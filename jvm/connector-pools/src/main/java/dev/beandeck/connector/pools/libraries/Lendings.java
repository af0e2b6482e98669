package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.pools.meter.Loan;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** The borrowed connections of one pool, by the pool's own object for each. */
final class Lendings {

  private record Lending(Loan loan, Swap swap) {}

  /** The keys of every supported pool are equal only to themselves. */
  private final Map<Object, Lending> lendings = new ConcurrentHashMap<>();

  /** Runs a hook's work on an application's thread, which must never see it fail. */
  static void safely(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  void begin(Object key, Loan loan, Swap swap) {
    lendings.put(key, new Lending(loan, swap));
  }

  boolean contains(Object key) {
    return lendings.containsKey(key);
  }

  void end(Object key) {
    Lending lending = lendings.remove(key);
    if (lending != null) {
      Swap.undo(lending.swap);
      lending.loan.end();
    }
  }

  /** For the connections that the pool has closed while they were borrowed. */
  void dropIf(Predicate<Object> isGone) {
    lendings.keySet().removeIf(isGone);
  }

  void undoAll() {
    lendings.values().forEach(lending -> Swap.undo(lending.swap));
    lendings.clear();
  }
}
