package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.library.Book;
import jakarta.persistence.EntityManager;
import jakarta.persistence.RollbackException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import org.eclipse.persistence.sessions.SessionEvent;
import org.eclipse.persistence.sessions.SessionEventAdapter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Changes a cache while threads read and write, then compares what readers get with the rows. */
class ChangeUnderLoadTest {

  private static final long SEED = Long.getLong("seed", 1);
  private static final int ROUNDS = Integer.getInteger("rounds", 12);
  private static final int THREADS = 4;
  private static final int AUTHORS = 20;
  private static final List<String> TYPES = List.of("FULL", "SOFT", "HARD_WEAK", "SOFT_WEAK");

  @RegisterExtension final Library library = new Library();
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final Random seeds = new Random(SEED);

  @AfterEach
  void stopThreads() {
    threads.shutdownNow();
  }

  @Test
  void aTypeChangeLeavesNothingStale() throws Exception {
    assertFreshAfter(
        round -> library.cache("Author").configure("type=" + TYPES.get(round % TYPES.size()), ""));
  }

  @Test
  void invalidatingAllLeavesNothingStale() throws Exception {
    assertFreshAfter(round -> library.cache("Author").invalidateAll(""));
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
    await(() -> !library.cache("Author").inspect("1").valid());
    Thread.sleep(150);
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

  private void assertFreshAfter(IntFunction<Outcome> change) throws Exception {
    library.open(Map.of());
    int commits = 0;
    for (int round = 0; round < ROUNDS; round++) {
      library.loadAll("Book");
      var running = new AtomicBoolean(true);
      List<Future<Integer>> workers = new ArrayList<>();
      for (int thread = 0; thread < THREADS; thread++) {
        int own = thread;
        var random = new Random(seeds.nextLong());
        workers.add(threads.submit(() -> work(own, random, running)));
      }
      Thread.sleep(5 + seeds.nextInt(20));
      Outcome outcome = change.apply(round);
      running.set(false);
      for (Future<Integer> worker : workers) {
        commits += worker.get();
      }

      assertTrue(outcome.applied(), outcome.reason());
      assertReadersSeeTheDatabase("seed " + SEED + ", round " + round);
    }
    assertTrue(commits > ROUNDS, "The load made only " + commits + " commits");
  }

  /** Reads any book, and writes only its own authors, so that no two threads conflict. */
  private int work(int thread, Random random, AtomicBoolean running) {
    int commits = 0;
    while (running.get()) {
      library.find(Book.class, 1L + random.nextInt(AUTHORS));
      long id = 1L + thread + (long) THREADS * random.nextInt(AUTHORS / THREADS);
      commits += library.with(entities -> rename(entities, id, "Name " + random.nextLong()));
    }
    return commits;
  }

  private static int rename(EntityManager entities, long id, String name) {
    entities.getTransaction().begin();
    entities.find(Author.class, id).name = name;
    try {
      entities.getTransaction().commit();
      return 1;
    } catch (RollbackException readWhileStale) {
      return 0;
    }
  }

  private void assertReadersSeeTheDatabase(String when) {
    for (long id = 1; id <= AUTHORS; id++) {
      String sql = "select name from author where id = " + id;
      Object stored = library.with(entities -> entities.createNativeQuery(sql).getSingleResult());
      assertEquals(stored, library.find(Book.class, id).author.name, when + ", through the book");
      assertEquals(stored, library.find(Author.class, id).name, when);
    }
  }
}
