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

  private volatile boolean closed;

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
    // A borrow can be inside the hook while the hook is removed. Nothing would report its return,
    // so its stand-in would stay in the pool, and keep the detached agent in memory.
    if (closed) {
      undo(key);
    }
  }

  boolean contains(Object key) {
    return lendings.containsKey(key);
  }

  void end(Object key) {
    Lending lending = undo(key);
    if (lending != null) {
      lending.loan.end();
    }
  }

  /** For the connections that the pool has closed while they were borrowed. */
  void dropIf(Predicate<Object> isGone) {
    lendings.keySet().removeIf(isGone);
  }

  /** Gives the pool its own objects back, including those of borrows that are still under way. */
  void close() {
    closed = true;
    lendings.keySet().forEach(this::undo);
  }

  private Lending undo(Object key) {
    Lending lending = lendings.remove(key);
    if (lending != null) {
      Swap.undo(lending.swap);
    }
    return lending;
  }
}
