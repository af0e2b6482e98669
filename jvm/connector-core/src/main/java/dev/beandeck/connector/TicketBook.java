package dev.beandeck.connector;

import java.lang.System.Logger.Level;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Runs each ticket at most once and remembers how it ended, so that a caller whose request timed
 * out can learn the truth instead of guessing or repeating the change.
 */
public final class TicketBook {

  private static final System.Logger LOG = System.getLogger(TicketBook.class.getName());
  private static final int KEPT = 1_000;
  private static final int MAX_TICKET_LENGTH = 200;
  private static final Outcome VOID =
      Outcome.refused("The request arrived after it had been settled as never made.");

  private final Map<String, CompletableFuture<Outcome>> outcomes = new LinkedHashMap<>();

  /**
   * Runs the operation, or waits for the outcome that the ticket already has. An exception becomes
   * a refusal, so an operation must not throw once it has changed something.
   */
  public Outcome run(String ticket, Supplier<Outcome> operation) {
    if (ticket == null || ticket.isEmpty()) {
      return attempt(operation);
    }
    if (ticket.length() > MAX_TICKET_LENGTH) {
      return Outcome.refused("A ticket has at most " + MAX_TICKET_LENGTH + " characters.");
    }
    var mine = new CompletableFuture<Outcome>();
    CompletableFuture<Outcome> first = claim(ticket, mine);
    if (first != null) {
      return first.join();
    }
    try {
      mine.complete(attempt(operation));
    } finally {
      // Only an Error gets here uncompleted; it must not leave the ticket running for ever.
      mine.complete(Outcome.refused("The operation ended with an error in the JVM."));
    }
    return mine.join();
  }

  /** Tells what became of a ticket. One that has not arrived yet is void from now on. */
  public Settlement settle(String ticket) {
    if (ticket == null || ticket.isEmpty() || ticket.length() > MAX_TICKET_LENGTH) {
      return Settlement.NEVER;
    }
    CompletableFuture<Outcome> first = claim(ticket, CompletableFuture.completedFuture(VOID));
    if (first == null || VOID.equals(first.getNow(null))) {
      return Settlement.NEVER;
    }
    return first.isDone() ? Settlement.of(first.join()) : Settlement.RUNNING;
  }

  /** Returns the earlier claim on the ticket, or null if this one is the first. */
  private synchronized CompletableFuture<Outcome> claim(
      String ticket, CompletableFuture<Outcome> outcome) {
    CompletableFuture<Outcome> earlier = outcomes.putIfAbsent(ticket, outcome);
    // A running ticket outlives its turn: forgetting it would settle it as never made.
    var oldestFirst = outcomes.values().iterator();
    while (outcomes.size() > KEPT && oldestFirst.hasNext()) {
      if (oldestFirst.next().isDone()) {
        oldestFirst.remove();
      }
    }
    return earlier;
  }

  private static Outcome attempt(Supplier<Outcome> operation) {
    try {
      return operation.get();
    } catch (Refusal refusal) {
      return Outcome.refused(refusal.getMessage());
    } catch (RuntimeException failure) {
      String reason = Refusal.reasonFor(failure);
      LOG.log(Level.WARNING, "A Beandeck operation failed: {0}", reason);
      return Outcome.refused(reason);
    }
  }
}
