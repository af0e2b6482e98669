package dev.beandeck.connector.oauth.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import dev.beandeck.connector.oauth.Wait;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** Each test blocks the write of the row "first", so that the later callers form one batch. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class GroupCommitTest {
  private static final String INSERT =
      "INSERT INTO item SELECT ? WHERE NOT EXISTS (SELECT 1 FROM item WHERE id = ?)";

  private final DataSource source =
      new EmbeddedDatabaseBuilder()
          .setType(EmbeddedDatabaseType.H2)
          .generateUniqueName(true)
          .build();
  private final JdbcTemplate otherConnection = new JdbcTemplate(source);
  private final CompletableFuture<Void> release = new CompletableFuture<>();
  private final AtomicInteger commits = new AtomicInteger();
  private final Sql sql =
      new Sql(
          new JdbcTemplate(source) {
            @Override
            public int update(String statement, Object... row) {
              if (row[0].equals("first")) {
                release.join();
              }
              countCommit();
              return super.update(statement, row);
            }

            @Override
            public <T> T execute(ConnectionCallback<T> transaction) {
              countCommit();
              return super.execute(transaction);
            }
          });
  private GroupCommit group = new GroupCommit(sql, INSERT, Duration.ofDays(1));

  GroupCommitTest() {
    otherConnection.execute("CREATE TABLE item (id varchar(8) PRIMARY KEY)");
  }

  @AfterEach
  void unblock() {
    release.complete(null);
  }

  @Test
  void waitingCallersShareOneCommitAndEachGetsItsOwnResultAfterIt() {
    var callers = List.of(start("first"), start("a"), start("first"), start("b"));
    assertThat(callers).noneMatch(FutureTask::isDone);

    release.complete(null);

    assertThat(callers).extracting(FutureTask::get).containsExactly(true, true, false, true);
    assertThat(commits).hasValue(2);
  }

  @Test
  void aBadRowFailsOnlyItsOwnCaller() {
    var good = List.of(start("first"), start("a"));
    var bad = start("far too long");
    var last = start("b");

    release.complete(null);

    assertThat(good).extracting(FutureTask::get).containsExactly(true, true);
    assertThat(last).succeedsWithin(Duration.ofMinutes(1)).isEqualTo(true);
    assertThat(bad)
        .failsWithin(Duration.ofMinutes(1))
        .withThrowableThat()
        .withCauseInstanceOf(DataIntegrityViolationException.class);
  }

  @Test
  void interruptedCallersStillWriteTheirRowsAndStayInterrupted() {
    var writerThread = new CompletableFuture<Thread>();
    var first = start("first");
    var writer =
        start(
            () ->
                writerThread.complete(Thread.currentThread())
                    && group.insert("a", "a")
                    && Thread.interrupted());
    var subscriber =
        start(
            () -> {
              Thread.currentThread().interrupt();
              return group.insert("b", "b") && Thread.interrupted();
            });

    writerThread.join().interrupt();

    assertThat(List.of(writer, subscriber)).extracting(FutureTask::get).containsOnly(true);
    assertThat(committed()).containsExactlyInAnyOrder("a", "b");
    assertThat(commits).hasValue(1);
    assertThat(first).isNotDone();
  }

  @Test
  void aCallerThatHoldsAConnectionWaitsForNoOneAndItsRollbackAffectsNoOne() {
    var others = List.of(start("first"), start("a"));
    var transaction = new TransactionTemplate(new DataSourceTransactionManager(source));

    transaction.executeWithoutResult(
        status -> {
          assertThat(group.insert("undone", "undone")).isTrue();
          status.setRollbackOnly();
        });
    // Without a transaction too, Spring keeps the thread's connection until the end of the scope.
    transaction.setPropagationBehavior(TransactionDefinition.PROPAGATION_SUPPORTS);
    transaction.executeWithoutResult(status -> assertThat(group.insert("kept", "kept")).isTrue());
    release.complete(null);

    assertThat(others).extracting(FutureTask::get).containsOnly(true);
    assertThat(committed()).containsExactlyInAnyOrder("first", "a", "kept");
  }

  @Test
  void aStuckCommitDoesNotHoldUpLaterCallers() {
    group = new GroupCommit(sql, INSERT, Duration.ofMillis(1));
    var stuck = start("first");

    assertThat(insert("a")).isTrue();
    assertThat(stuck).isNotDone();
  }

  /** Refuses an interrupted thread, as a busy connection pool does. */
  private void countCommit() {
    if (Thread.currentThread().isInterrupted()) {
      throw new IllegalStateException("Interrupted while waiting for a connection");
    }
    commits.incrementAndGet();
  }

  private boolean insert(String id) {
    boolean added = group.insert(id, id);
    assertThat(committed()).contains(id);
    return added;
  }

  private List<String> committed() {
    return otherConnection.queryForList("SELECT id FROM item", String.class);
  }

  private FutureTask<Boolean> start(String id) {
    return start(() -> insert(id));
  }

  /** Returns once the caller is waiting, which fixes the order of the rows. */
  private static FutureTask<Boolean> start(Callable<Boolean> caller) {
    var task = new FutureTask<>(caller);
    var thread = new Thread(task);
    thread.start();
    Wait.until(
        () -> assertThat(thread.getState()).isIn(Thread.State.WAITING, Thread.State.TIMED_WAITING));
    return task;
  }
}
