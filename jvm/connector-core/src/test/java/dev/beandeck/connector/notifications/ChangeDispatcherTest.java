package dev.beandeck.connector.notifications;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The orders of events that a real database cannot be made to keep. */
class ChangeDispatcherTest implements Invalidator {

  private static final long OWN = 1;
  private static final long OTHER = 2;
  private static final WatchedTable ITEM =
      new WatchedTable(
          "item",
          "item",
          List.of("Item"),
          List.of(new WatchedTable.Link("Item", "Item", List.of("id"), true)));

  private final List<String> invalidated = new ArrayList<>();
  private final OwnWrites ownWrites = new OwnWrites();
  private final WorkInProgress queries = new WorkInProgress();
  private final ChangeFeed feed = new ChangeFeed("postgresql");
  private final ChangeDispatcher dispatcher =
      new ChangeDispatcher(this, ownWrites, List.of(queries), feed);

  @BeforeEach
  void watch() {
    feed.connecting(List.of(ITEM));
  }

  @Test
  void waitsForTheMergeOfAWriteWhoseNotificationCameFirst() {
    OwnWrites.Transaction transaction = write();
    hear(OWN);
    transaction.merged();
    dispatcher.processPending();
    assertEquals(0, events());

    hear(OWN);
    assertEquals(1, events());
  }

  @Test
  void invalidatesAfterAllWhenTheExcusingWriteIsRolledBack() {
    OwnWrites.Transaction transaction = write();
    hear(OWN);
    assertEquals(0, events());
    transaction.abandoned();
    dispatcher.processPending();
    assertEquals(1, events());
  }

  @Test
  void doesNotSkipAWriteThatOverlappedAnotherChange() {
    OwnWrites.Transaction transaction = write();
    hear(OTHER);
    transaction.merged();
    hear(OWN);
    assertEquals(2, events());
  }

  @Test
  void repeatsWhenEarlierQueriesHaveEndedWhateverLaterOnesDo() {
    LongAdder earlier = queries.begin();
    hear(OTHER);
    queries.begin();
    invalidated.clear();
    earlier.decrement();
    dispatcher.processPending();
    assertEquals(List.of("7"), invalidated);
  }

  @Override
  public List<WatchedTable> tables() {
    return List.of(ITEM);
  }

  @Override
  public Optional<String> idOf(WatchedTable.Link link, List<String> values) {
    return Optional.of(values.get(0));
  }

  @Override
  public void invalidate(String entity, String id) {
    invalidated.add(id);
  }

  private OwnWrites.Transaction write() {
    var transaction = new OwnWrites.Transaction(System.nanoTime() + 1);
    ownWrites.wrote(transaction, OWN, "Item", "7");
    return transaction;
  }

  private void hear(long sender) {
    dispatcher.deliver(new RowChange(ITEM, Operation.UPDATE, List.of(Map.of("id", "7")), sender));
    dispatcher.processPending();
  }

  private int events() {
    return feed.events().after("", 0).events().size();
  }
}
