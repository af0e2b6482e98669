package dev.beandeck.connector;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class OperationLogTest {

  private final OperationLog operations = new OperationLog();
  private final AtomicInteger runs = new AtomicInteger();

  @Test
  void aRepeatedIdReturnsTheFirstOutcome() {
    assertEquals(Outcome.applied(1), operations.run("t", this::count));
    assertEquals(Outcome.applied(1), operations.run("t", this::count));
    assertEquals("applied", operations.settle("t").state());
  }

  @Test
  void anOperationWithoutAnIdRunsEveryTime() {
    operations.run("", this::count);
    assertEquals(Outcome.applied(2), operations.run("", this::count));
  }

  @Test
  void anOperationReportedAsNeverReceivedIsRefused() {
    assertEquals("never", operations.settle("late").state());
    assertFalse(operations.run("late", this::count).applied());
    assertEquals("never", operations.settle("late").state());
    assertEquals(0, runs.get());
  }

  @Test
  void aRunningOperationIsNotForgottenHoweverManyFollowIt() {
    Outcome outcome =
        operations.run(
            "slow",
            () -> {
              for (int i = 0; i < 1_500; i++) {
                operations.run("quick" + i, this::count);
              }
              return Outcome.applied(0, operations.settle("slow").state());
            });
    assertEquals("running", outcome.reason());
  }

  @Test
  void aFailureIsRefusedWithItsCauseButWithoutTheJdbcUrl() {
    operations.run(
        "t",
        () -> {
          throw new IllegalStateException(new SQLException("No driver for jdbc:x://h?password=p"));
        });
    assertEquals(
        new Settlement("refused", "SQLException: No driver for jdbc:..."), operations.settle("t"));
  }

  private Outcome count() {
    return Outcome.applied(runs.incrementAndGet());
  }
}
