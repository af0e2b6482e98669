package dev.beandeck.connector.oauth.ledger;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * Lets concurrent callers of one INSERT share a commit. Rows that arrive while a commit is running
 * form the next batch, which the first of their callers writes. There is no background thread and
 * every caller waits for its own row, so a shutdown has nothing to flush.
 */
final class GroupCommit {
  /** {@code counts} completes with null if the rows were not written together. */
  private record Batch(List<Object[]> rows, CompletableFuture<int[]> counts) {}

  private final Sql sql;
  private final String statement;
  private final Duration maxWait;
  private Batch next;
  private volatile CompletableFuture<int[]> running = CompletableFuture.completedFuture(null);

  /** A batch waits at most {@code maxWait} for the previous one, whose connection may be stuck. */
  GroupCommit(Sql sql, String statement, Duration maxWait) {
    this.sql = sql;
    this.statement = statement;
    this.maxWait = maxWait;
  }

  /** Returns and throws as {@link Sql#insert} does. An interrupt does not abandon the row. */
  boolean insert(Object... row) {
    // Such a caller's row must roll back with its transaction, and no other row may. It could also
    // be holding the pool's last connection, which the writer of a batch would wait for.
    if (Sql.threadMayHoldConnection()) {
      return sql.insert(statement, row);
    }
    Batch batch;
    int index;
    synchronized (this) {
      if (next == null) {
        next = new Batch(new ArrayList<>(), new CompletableFuture<>());
      }
      batch = next;
      index = batch.rows().size();
      batch.rows().add(row);
    }
    if (index == 0) {
      try {
        close(batch);
        if (batch.rows().size() == 1) {
          return insertAlone(row);
        }
        batch.counts().complete(ignoringInterrupt(() -> sql.tryInsertAll(statement, batch.rows())));
      } finally {
        batch.counts().complete(null);
      }
    }
    int[] counts = batch.counts().join();
    // After a failed batch each caller writes its own row, and so gets only its own error.
    return counts == null ? insertAlone(row) : counts[index] != 0;
  }

  private boolean insertAlone(Object[] row) {
    return ignoringInterrupt(() -> sql.insert(statement, row));
  }

  /** A pool may refuse a connection to a thread that was interrupted while it waited here. */
  private static <T> T ignoringInterrupt(Supplier<T> write) {
    boolean interrupted = Thread.interrupted();
    try {
      return write.get();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Waits for the running commit, and then stops further rows from joining the batch. */
  private void close(Batch batch) {
    try {
      running.get(maxWait.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException stillRunning) {
      // This batch is then written at the same time, on another connection.
    }
    synchronized (this) {
      running = batch.counts();
      next = null;
    }
  }
}
