package dev.beandeck.connector;

import java.lang.System.Logger.Level;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Runs each operation id at most once and remembers the outcome. A caller whose request timed out
 * can then ask what happened, instead of guessing or repeating the change. The protocol calls the
 * id a {@code operationId}.
 */
public final class OperationLog {

  private static final System.Logger LOG = System.getLogger(OperationLog.class.getName());
  private static final int CAPACITY = 1_000;
  private static final int MAX_ID_LENGTH = 200;
  private static final Outcome TOO_LATE =
      Outcome.refused(
          "The request arrived too late: it had already been reported as never received.");

  private final Map<String, CompletableFuture<Outcome>> outcomes = new LinkedHashMap<>();

  /**
   * Runs the operation, or waits for the outcome of an earlier call with this id. An exception
   * becomes a refusal, so an operation must not throw once it has changed something.
   */
  public Outcome run(String operationId, Supplier<Outcome> operation) {
    if (operationId == null || operationId.isEmpty()) {
      return attempt(operation);
    }
    if (operationId.length() > MAX_ID_LENGTH) {
      return Outcome.refused("An operation id has at most " + MAX_ID_LENGTH + " characters.");
    }
    var outcome = new CompletableFuture<Outcome>();
    CompletableFuture<Outcome> first = claim(operationId, outcome);
    if (first != null) {
      return first.join();
    }
    try {
      outcome.complete(attempt(operation));
    } finally {
      // Only an Error gets here uncompleted. It must not leave the operation running for ever.
      outcome.complete(Outcome.refused("The operation ended with an error in the JVM."));
    }
    return outcome.join();
  }

  /**
   * Tells what happened to an operation. If its request has not arrived yet, it will be refused
   * when it does.
   */
  public Settlement settle(String operationId) {
    if (operationId == null || operationId.isEmpty() || operationId.length() > MAX_ID_LENGTH) {
      return Settlement.NEVER;
    }
    CompletableFuture<Outcome> first =
        claim(operationId, CompletableFuture.completedFuture(TOO_LATE));
    if (first == null || TOO_LATE.equals(first.getNow(null))) {
      return Settlement.NEVER;
    }
    return first.isDone() ? Settlement.of(first.join()) : Settlement.RUNNING;
  }

  /** Returns the earlier outcome under this id, or null if this is the first. */
  private synchronized CompletableFuture<Outcome> claim(
      String operationId, CompletableFuture<Outcome> outcome) {
    CompletableFuture<Outcome> earlier = outcomes.putIfAbsent(operationId, outcome);
    // A running operation is never dropped, or it would be reported as never received.
    var oldestFirst = outcomes.values().iterator();
    while (outcomes.size() > CAPACITY && oldestFirst.hasNext()) {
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
