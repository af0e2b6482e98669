package dev.beandeck.connector;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class TicketBookTest {

  private final TicketBook tickets = new TicketBook();
  private final AtomicInteger runs = new AtomicInteger();

  @Test
  void aRepeatedTicketReturnsTheFirstOutcome() {
    assertEquals(Outcome.applied(1), tickets.run("t", this::count));
    assertEquals(Outcome.applied(1), tickets.run("t", this::count));
    assertEquals("applied", tickets.settle("t").state());
  }

  @Test
  void anEmptyTicketRunsEveryTime() {
    tickets.run("", this::count);
    assertEquals(Outcome.applied(2), tickets.run("", this::count));
  }

  @Test
  void aTicketSettledAsNeverIsVoid() {
    assertEquals("never", tickets.settle("late").state());
    assertFalse(tickets.run("late", this::count).applied());
    assertEquals("never", tickets.settle("late").state());
    assertEquals(0, runs.get());
  }

  @Test
  void aRunningTicketIsNotForgottenHoweverManyFollowIt() {
    Outcome outcome =
        tickets.run(
            "slow",
            () -> {
              for (int i = 0; i < 1_500; i++) {
                tickets.run("quick" + i, this::count);
              }
              return Outcome.applied(0, tickets.settle("slow").state());
            });
    assertEquals("running", outcome.reason());
  }

  @Test
  void aFailureIsRefusedWithItsCauseButWithoutTheJdbcUrl() {
    tickets.run(
        "t",
        () -> {
          throw new IllegalStateException(new SQLException("No driver for jdbc:x://h?password=p"));
        });
    assertEquals(
        new Settlement("refused", "SQLException: No driver for jdbc:..."), tickets.settle("t"));
  }

  private Outcome count() {
    return Outcome.applied(runs.incrementAndGet());
  }
}
