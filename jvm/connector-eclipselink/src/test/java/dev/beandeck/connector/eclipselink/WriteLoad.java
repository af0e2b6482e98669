package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.await;

import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.library.Book;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;

/**
 * Threads that rename authors, and others that read those same authors, while a cache is changed.
 * No author is written twice in a round: the second write would fail on a stale version, and so
 * repair the very entry that is being looked for.
 */
final class WriteLoad implements AutoCloseable {

  private static final int WRITERS = 2;
  private static final int AUTHORS = 400;
  private static final Duration BETWEEN_READ_AND_COMMIT = Duration.ofMillis(1);
  private static final int WRITES_AFTER_THE_CHANGE = 10;
  private static final List<String> TYPES = List.of("FULL", "SOFT", "HARD_WEAK", "SOFT_WEAK");

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final AtomicLongArray beingWritten = new AtomicLongArray(WRITERS);
  private final AtomicLong lastTaken = new AtomicLong();
  private final AtomicInteger commits = new AtomicInteger();
  private final AtomicInteger failedRequests = new AtomicInteger();
  private final Library library;
  private final Random random;
  private volatile boolean running;
  private long lastBegunBeforeChange;

  WriteLoad(Library library, long seed) throws SQLException {
    this.library = library;
    this.random = new Random(seed);
    String all = " from system_range(1, " + AUTHORS + ")";
    library.sql("merge into author (id, name, version) select x, 'Anonymous', 1" + all);
    library.sql("merge into book (id, author_id, version) select x, x, 1" + all);
    library.sql("merge into blurb (id) select x" + all);
  }

  /** A different cache type for each round than for the one before. */
  static String typeFor(int round) {
    return TYPES.get(round % TYPES.size());
  }

  /** Makes the change under load, and returns the authors that readers then get wrong. */
  List<Long> staleAfter(Runnable change) throws Exception {
    library.session().getIdentityMapAccessor().initializeAllIdentityMaps();
    library.loadAll("Author");
    library.loadAll("Book");
    lastTaken.set(0);
    running = true;
    List<Future<?>> workers = new ArrayList<>();
    for (int writer = 0; writer < WRITERS; writer++) {
      int place = writer;
      beingWritten.set(place, 1);
      workers.add(threads.submit(() -> write(place)));
      workers.add(threads.submit(() -> readAlong(place)));
    }
    try {
      awaitMoreWrites(WRITERS + 1 + random.nextInt(10));
      lastBegunBeforeChange = lastTaken.get();
      change.run();
      awaitMoreWrites(WRITES_AFTER_THE_CHANGE);
    } finally {
      running = false;
    }
    for (Future<?> worker : workers) {
      worker.get();
    }
    return LongStream.rangeClosed(1, Math.min(lastTaken.get(), AUTHORS))
        .filter(this::isStale)
        .boxed()
        .toList();
  }

  /** The last author whose write had begun when this round's change did. */
  long lastBegunBeforeChange() {
    return lastBegunBeforeChange;
  }

  int commits() {
    return commits.get();
  }

  int failedRequests() {
    return failedRequests.get();
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  /** Waits until so many more writes have begun, or no author is left to write. */
  private void awaitMoreWrites(int count) {
    long target = Math.min(lastTaken.get() + count, AUTHORS);
    await(() -> lastTaken.get() >= target);
  }

  private void write(int place) {
    for (long id = lastTaken.incrementAndGet();
        running && id <= AUTHORS;
        id = lastTaken.incrementAndGet()) {
      beingWritten.set(place, id);
      request(() -> rename(beingWritten.get(place)));
    }
  }

  private void rename(long id) {
    library.commit(
        entities -> {
          entities.find(Author.class, id).name = UUID.randomUUID().toString();
          // Part of the load: the time between a read and its commit is what a change races with.
          LockSupport.parkNanos(BETWEEN_READ_AND_COMMIT.toNanos());
        });
    commits.incrementAndGet();
  }

  private void readAlong(int place) {
    while (running) {
      request(() -> library.find(Book.class, beingWritten.get(place)));
    }
  }

  /** EclipseLink 5.0.1 waits on a monitor it does not hold when it meets an object being loaded. */
  private void request(Runnable work) {
    try {
      work.run();
    } catch (IllegalMonitorStateException eclipseLinksOwnFault) {
      failedRequests.incrementAndGet();
    }
  }

  private boolean isStale(long id) {
    Object stored =
        library.with(
            entities ->
                entities
                    .createNativeQuery("select name from author where id = ?1")
                    .setParameter(1, id)
                    .getSingleResult());
    return !stored.equals(library.find(Book.class, id).author.name)
        || !stored.equals(library.find(Author.class, id).name);
  }
}
