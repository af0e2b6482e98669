package dev.beandeck.connector.notifications;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The statements with which this node wrote an entity. Each allows one notification to be skipped.
 * Knowing the transaction would not be enough, because native SQL and cascades within it change
 * rows without updating the cache. They have no statement here, so their notifications invalidate.
 */
public final class OwnWrites {

  private static final Duration KEPT_WHILE_OPEN = Duration.ofMinutes(1);
  private static final Duration KEPT_AFTER_MERGE = Duration.ofSeconds(5);
  private static final int MAX_ROWS = 10_000;

  private record Row(long sender, String root, String id) {}

  private final Map<Row, List<Transaction>> unclaimed = new HashMap<>();

  /** One transaction of a persistence context. */
  public static final class Transaction {
    private enum State {
      OPEN,
      MERGED,
      ABANDONED
    }

    final long contextOpenedNanos;
    private OptionalLong sender;
    private volatile State state = State.OPEN;
    private volatile long expiresNanos = System.nanoTime() + KEPT_WHILE_OPEN.toNanos();

    public Transaction(long contextOpenedNanos) {
      this.contextOpenedNanos = contextOpenedNanos;
    }

    /** It has committed, and the shared cache has its changes. */
    public void merged() {
      expiresNanos = System.nanoTime() + KEPT_AFTER_MERGE.toNanos();
      state = State.MERGED;
    }

    public void abandoned() {
      state = State.ABANDONED;
    }

    boolean isOpen() {
      return state == State.OPEN;
    }

    boolean isMerged() {
      return state == State.MERGED;
    }

    private boolean isObsolete() {
      return state == State.ABANDONED || System.nanoTime() - expiresNanos > 0;
    }
  }

  /** Finds the number by which the database will name a write on a connection. */
  public interface Senders {
    /** Empty where the database names none. */
    OptionalLong senderOf(Connection connection) throws SQLException;
  }

  /** Asks for the sender once in each transaction, on the transaction's own thread. */
  public void wrote(
      Transaction transaction, Connection connection, Senders senders, String root, String id)
      throws SQLException {
    if (transaction.sender == null) {
      transaction.sender = senders.senderOf(connection);
    }
    transaction.sender.ifPresent(sender -> wrote(transaction, sender, root, id));
  }

  synchronized void wrote(Transaction transaction, long sender, String root, String id) {
    if (unclaimed.size() < MAX_ROWS) {
      unclaimed
          .computeIfAbsent(new Row(sender, root, id), row -> new ArrayList<>())
          .add(transaction);
    }
  }

  synchronized Optional<Transaction> claim(long sender, String root, String id) {
    List<Transaction> writers = unclaimed.get(new Row(sender, root, id));
    if (writers == null) {
      return Optional.empty();
    }
    writers.removeIf(Transaction::isObsolete);
    return writers.isEmpty() ? Optional.empty() : Optional.of(writers.remove(0));
  }

  /**
   * For when notifications may be lost: a leftover statement would make it skip somebody else's
   * write.
   */
  synchronized void forgetAll() {
    unclaimed.clear();
  }

  synchronized void forgetExpired() {
    unclaimed.values().forEach(writers -> writers.removeIf(Transaction::isObsolete));
    unclaimed.values().removeIf(List::isEmpty);
  }
}
