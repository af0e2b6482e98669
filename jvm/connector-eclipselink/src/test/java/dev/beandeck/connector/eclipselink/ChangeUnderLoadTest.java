package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.library.Author;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import org.eclipse.persistence.sessions.SessionEvent;
import org.eclipse.persistence.sessions.SessionEventAdapter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Changes a cache while threads read and write, then compares what readers get with the rows. */
class ChangeUnderLoadTest {

  private static final long SEED = Long.getLong("seed", 1);
  private static final int ROUNDS = Integer.getInteger("rounds", 12);

  @RegisterExtension final Library library = new Library();
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @AfterEach
  void stopThreads() {
    threads.shutdownNow();
  }

  @Test
  void aTypeChangeLeavesNothingStale() throws Exception {
    assertFreshAfter(
        round -> library.cache("Author").configure("type=" + WriteLoad.typeFor(round), ""),
        load -> Long.MAX_VALUE);
  }

  /**
   * A later write can still lose to a reader that reloads the same invalid entry, for as long as it
   * is invalid. No check can rule that out, so the benchmark counts those and this test does not.
   */
  @Test
  void invalidatingAllLeavesNoWriteStaleThatWasUnderWay() throws Exception {
    assertFreshAfter(
        round -> library.cache("Author").invalidateAll(""), WriteLoad::lastBegunBeforeChange);
  }

  /** The race that load hits only now and then, with its steps forced into order. */
  @Test
  void invalidatingOutlastsAWriterThatReadBeforeIt() throws Exception {
    library.open(Map.of());
    var hasRead = new CountDownLatch(1);
    var oldRowFetched = new CountDownLatch(1);
    Future<?> writer =
        threads.submit(
            () ->
                library.commit(
                    entities -> {
                      entities.find(Author.class, 1L).name = "Renamed";
                      hasRead.countDown();
                      await(() -> oldRowFetched.getCount() == 0);
                    }));
    hasRead.await();
    Future<Outcome> invalidation = threads.submit(() -> library.cache("Author").invalidateAll(""));
    await(ChangeUnderLoadTest::aThreadWaitsForOpenContexts);
    Thread reader = Thread.currentThread();
    library
        .session()
        .getEventManager()
        .addListener(
            new SessionEventAdapter() {
              @Override
              public void postExecuteCall(SessionEvent event) {
                if (Thread.currentThread().equals(reader)) {
                  oldRowFetched.countDown();
                  await(writer::isDone);
                }
              }
            });

    library.loadAll("Author");

    assertTrue(invalidation.get().applied());
    assertEquals("Renamed", library.find(Author.class, 1L).name);
  }

  private static boolean aThreadWaitsForOpenContexts() {
    return Thread.getAllStackTraces().values().stream()
        .flatMap(Arrays::stream)
        .anyMatch(frame -> frame.getMethodName().equals("awaitOpenContexts"));
  }

  private void assertFreshAfter(IntFunction<Outcome> change, ToLongFunction<WriteLoad> lastCovered)
      throws Exception {
    library.open(Map.of());
    try (var load = new WriteLoad(library, SEED)) {
      for (int round = 0; round < ROUNDS; round++) {
        int thisRound = round;
        List<Long> stale = load.staleAfter(() -> assertTrue(change.apply(thisRound).applied()));
        List<Long> covered =
            stale.stream().filter(id -> id <= lastCovered.applyAsLong(load)).toList();
        assertEquals(List.of(), covered, "seed " + SEED + ", round " + round);
      }
      assertTrue(load.commits() > ROUNDS, "The load made only " + load.commits() + " commits");
    }
  }
}
